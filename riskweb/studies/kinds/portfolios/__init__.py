"""How the studies of a region's buildings are entered and shown."""
