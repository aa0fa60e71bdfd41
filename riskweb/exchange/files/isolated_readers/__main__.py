"""The child process: limits its memory and GDAL's drivers, then reads its folder's file."""

import json
import os
import sys
import warnings
from importlib import import_module
from pathlib import Path

from riskweb.config.process import raise_gc_threshold
from riskweb.exchange.files import plain_data
from riskweb.exchange.issues import FileIssue, file_issue
from simulations.validation.faults import InvalidInput

MEMORY_LIMIT_BYTES = 6_000_000_000

# GDAL picks a driver by content, and many drivers follow links to other files and hosts.
_OTHER_DRIVERS = (
    "ADBC,AIVector,AmigoCloud,AVCBin,AVCE00,Carto,CSV,CSW,DERIVED,DGN,DXF,EDIGEO,EEDA,Elasticsearch,"
    "ESRIJSON,FlatGeobuf,GDALG,GeoJSON,GeoJSONSeq,GeoRSS,GML,GPSBabel,GPX,GTFS,GTI,HTTP,Idrisi,JML,"
    "JSONFG,KML,LIBKML,LVBAG,MapInfo File,MapML,MBTiles,MiraMonVector,MVT,NGW,OAPIF,ODS,OGCAPI,"
    "OGR_GMT,OGR_PDS,OGR_VRT,OpenFileGDB,OSM,PCIDSK,PDF,PDS4,PGDUMP,PLSCENES,PMTiles,S57,Selafin,"
    "SQLite,SXF,TopoJSON,VDV,VFK,VICAR,VRT,WAsP,WCS,WFS,WMS,WMTS,XLSX"
)
GDAL_ENVIRONMENT = {
    "GDAL_SKIP": _OTHER_DRIVERS,
    "OGR_SKIP": _OTHER_DRIVERS,
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": "64",
    "PROJ_NETWORK": "OFF",
}
_READERS = {"gpkg": "layers", "shp": "layers", "tif": "rasters", "asc": "rasters"}


def main() -> None:
    """Runs the reader named on standard input, and writes its answer with `plain_data`."""
    raise_gc_threshold()
    os.environ.update(GDAL_ENVIRONMENT)
    warnings.simplefilter("ignore")
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        if hard == resource.RLIM_INFINITY or hard > MEMORY_LIMIT_BYTES:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT_BYTES, hard))
    kind, arguments = json.load(sys.stdin)
    try:
        # Only now, since GDAL reads its environment as it is imported.
        reader = import_module(f"{__package__}.{_READERS.get(kind, 'workbooks')}")
        answer = {"result": reader.read(Path(f"input.{kind}"), **arguments)}
    except InvalidInput as error:
        answer = {"faults": [FileIssue.of(fault).as_dict() for fault in error.faults]}
    except MemoryError:
        answer = {"faults": [file_issue("file_too_demanding").as_dict()]}
    except Exception as error:
        answer = {"cause": str(error.__cause__ or error)}
    plain_data.dump(answer, Path())


if __name__ == "__main__":
    main()
