"""How often blocks of each volume fall, as the three rockfall studies share it."""
