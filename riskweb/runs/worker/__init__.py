"""What keeps workers going: claiming runs, heartbeats, fair scheduling and recovery."""
