"""Every write to a project, with its permission check, transaction and log entry."""
