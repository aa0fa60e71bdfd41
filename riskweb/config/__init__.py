"""What `settings.py` is built from: environment variables, folders and logging."""
