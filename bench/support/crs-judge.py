"""Asks GDAL where positions lie in coordinate systems, for bench/crs.mjs.

Each line of input is {code, wkt, places}. Each line of output has that system's code and its texts in three dialects,
with the coordinates that GDAL gives the places when it reads that very text. A place is a longitude from Greenwich
and a latitude on the system's own datum, so no datum is shifted.
"""

import json
import math
import re
import sys
from typing import Optional

from osgeo import gdal, osr

DIALECTS = {"WKT1": "WKT1_GDAL", "Esri WKT": "WKT1_ESRI", "WKT2": "WKT2_2019"}
CODES = re.compile(r',\s*(?:AUTHORITY|ID)\["[^"]*",[^\[\]]*(?:\[[^\[\]]*\])?\]')


def read(text: str) -> Optional[osr.SpatialReference]:
    system = osr.SpatialReference()
    try:
        system.SetFromUserInput(text)
    except RuntimeError:
        return None
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def meridian_degrees(base: osr.SpatialReference) -> float:
    longitude = json.loads(base.ExportToPROJJSON()).get("datum", {}).get("prime_meridian", {}).get("longitude", 0)
    if isinstance(longitude, dict):
        return math.degrees(longitude["value"] * longitude["unit"]["conversion_factor"])
    return longitude


def coordinates(system: Optional[osr.SpatialReference], places: list[list[float]]) -> list[Optional[list[float]]]:
    """None for a place that GDAL cannot put on the map."""
    try:
        if system is None or not (system.IsProjected() or system.IsGeographic()):
            return [None for _ in places]
        base = system.CloneGeogCS()
        base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        meridian, unit = meridian_degrees(base), math.degrees(base.GetAngularUnits())
        angles = [((longitude - meridian) / unit, latitude / unit) for longitude, latitude in places]
        moved = osr.CoordinateTransformation(base, system).TransformPoints(angles) if system.IsProjected() else angles
    except (RuntimeError, TypeError):
        return [None for _ in places]
    return [list(position[:2]) if math.isfinite(position[0]) else None for position in moved]


def judge(code: str, wkt: str, places: list[list[float]]) -> dict[str, object]:
    # A code that is newer than GDAL's dataset is known only by the text that we ship.
    system = read(code) or read(wkt)
    forms = [{"form": "code", "text": code, "coordinates": coordinates(system, places)}]
    for form, dialect in DIALECTS.items() if system else ():
        try:
            text = CODES.sub("", system.ExportToWkt([f"FORMAT={dialect}", "MULTILINE=NO"]))
        except RuntimeError:
            continue
        forms.append({"form": form, "text": text, "coordinates": coordinates(read(text), places)})
    return {"code": code, "places": places, "forms": forms}


osr.UseExceptions()
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
gdal.PushErrorHandler("CPLQuietErrorHandler")
for line in sys.stdin:
    print(json.dumps(judge(**json.loads(line))))
