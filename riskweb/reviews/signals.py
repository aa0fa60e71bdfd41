"""What a review tells the layers above it."""

from django.dispatch import Signal

draft_copied = Signal()
"""Sent with the `original` and the `copy` when restoring a revision keeps a site's draft."""
