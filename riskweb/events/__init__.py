"""What has happened, in order, for other systems to follow."""
