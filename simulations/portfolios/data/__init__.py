"""Buildings, rasters and layers: how a study file holds them, and how they are worked with."""
