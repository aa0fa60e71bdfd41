"""Users' layers and rasters as the datasets of a portfolio study, and back."""
