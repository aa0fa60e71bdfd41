"""The API's additions to manage.py."""
