import pytest


@pytest.fixture
def installation(bare_installation):
    """A release's data goes into an installation that has none yet."""
    return bare_installation
