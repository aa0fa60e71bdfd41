"""General GIS code: coordinate systems, geometries and raster cells. It reads no files."""
