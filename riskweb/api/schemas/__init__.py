"""The bodies of requests and answers. Those of requests derive from the input rules."""
