"""Hail on buildings (Nicolet 2017, chapter 9)."""
