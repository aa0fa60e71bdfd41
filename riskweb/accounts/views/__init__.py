"""The pages for signing in, and for organisations and users."""
