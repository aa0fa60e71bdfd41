"""The file readers that run in a child process. The server's own code must not import them."""
