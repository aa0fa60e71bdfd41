"""Reading the objects' intensities off polygon maps and rasters. `apply.overlay` is the start."""
