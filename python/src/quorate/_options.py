"""The command's flags. Do not edit: `node scripts/python-options.mjs` writes this file."""
# flake8: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._types import Column, Flag, Names, Path, Source

FLAGS: dict[str, dict[str, Flag]] = {}


class ClusterOptions(TypedDict, total=False):
    min_size: float | None
    clusters: int | Literal["fewest", "most"] | None
    max_clusters: int | None
    max_size: float | None
    balance: float | str | None
    report: bool | Path | None
    centers_out: Path | None
    outlines_out: Path | None
    certificate_out: Path | None
    background: Source | None
    background_layer: str | None
    tiles: str | None
    tiles_credit: str | None
    columns: Names | None
    metric: Literal["euclidean", "manhattan", "haversine"] | None
    crs: str | None
    unit: Literal["km", "m", "mi", "ft", "us-ft"] | None
    centroids: bool | None
    strict: bool | None
    weight: Column | None
    by: Column | Names | None
    quota: Names | None
    outliers: int | None
    max_radius: float | None
    serve: Literal["points", "weight"] | None
    objective: Literal["radius", "mean", "weighted-mean", "inertia", "variance"] | None
    centers: Literal["points", "free"] | None
    standardize: Literal["z-score", "mahalanobis"] | bool | None
    sites: Source | None
    site_columns: Names | None
    open_sites: str | None
    site_min_size: str | None
    site_max_size: str | None
    distances: Source | None
    distance_columns: Names | None
    symmetric: bool | None
    id: Column | None
    site_id: str | None
    contiguous: Literal["rook", "queen"] | bool | None
    tolerance: float | None
    neighbours: Source | None
    neighbour_columns: Names | None
    islands: Literal["join", "leave"] | None
    method: Literal["auto", "fast", "exact", "net", "net-select", "net-prune", "flow"] | None
    time_limit: float | None
    epsilon: float | None
    seed: int | None
    threads: int | None
    explain: bool | None


FLAGS["cluster"] = {
    "min_size": Flag("number", "the least count, or total weight, of a cluster", optional=False, repeatable=False),
    "clusters": Flag("number", "exactly this many clusters; or fewest, or most", optional=False, repeatable=False),
    "max_clusters": Flag("number", "at most this many clusters", optional=False, repeatable=False),
    "max_size": Flag("number", "the greatest count, or total weight, of a cluster", optional=False, repeatable=False),
    "balance": Flag("number", "with --clusters: keep sizes this near the average, such as 5%", optional=False, repeatable=False),
    "report": Flag("file", "write a map and charts, as an offline page (.html) or a picture (.svg)", optional=False, repeatable=False),
    "centers_out": Flag("file", "write one row for each cluster", optional=False, repeatable=False),
    "outlines_out": Flag("file", "write each cluster's outline, as GeoJSON by default", optional=False, repeatable=False),
    "certificate_out": Flag("file", "save the proof of the lower bound, for quorate verify", optional=False, repeatable=False),
    "background": Flag("file", "draw this layer of points, lines or polygons beneath the clusters", optional=False, repeatable=False),
    "background_layer": Flag("text", "one of several layers in that file, by name or number", optional=False, repeatable=False),
    "tiles": Flag("text", "let the page fetch a street map from an address with {z}, {x} and {y}", optional=False, repeatable=False),
    "tiles_credit": Flag("text", "whom the map credits for it (default: the address's host)", optional=False, repeatable=False),
    "columns": Flag("text", "the coordinate columns, by name or position; detected by default (repeatable)", optional=False, repeatable=True),
    "metric": Flag("choice", "default: haversine for longitude and latitude, else euclidean", optional=False, repeatable=False, choices=("euclidean", "manhattan", "haversine",)),
    "crs": Flag("text", "the coordinate system of a file that names none, such as EPSG:25832", optional=False, repeatable=False),
    "unit": Flag("choice", "of all distances (default: km, or a projected system's own)", optional=False, repeatable=False, choices=("km", "m", "mi", "ft", "us-ft",)),
    "centroids": Flag("switch", "stand each line or polygon at its centroid", optional=False, repeatable=False),
    "strict": Flag("switch", "refuse a row without usable values instead of skipping it", optional=False, repeatable=False),
    "weight": Flag("column", "measure sizes in this column, such as population", optional=False, repeatable=False),
    "by": Flag("column", "never mix rows that differ in this column (repeatable)", optional=False, repeatable=True),
    "quota": Flag("text", "at least n such rows in each cluster (repeatable)", optional=False, repeatable=True),
    "outliers": Flag("number", "leave out up to n points to shrink the radius", optional=False, repeatable=False),
    "max_radius": Flag("number", "serve as much as possible within this distance; alone, all with the fewest clusters", optional=False, repeatable=False),
    "serve": Flag("choice", "what --max-radius serves the most of", optional=False, repeatable=False, choices=("points", "weight",)),
    "objective": Flag("choice", "what to minimise, radius by default", optional=False, repeatable=False, choices=("radius", "mean", "weighted-mean", "inertia", "variance",)),
    "centers": Flag("choice", "at input points, the default, or anywhere", optional=False, repeatable=False, choices=("points", "free",)),
    "standardize": Flag("choice", "measure in standard deviations", optional=True, repeatable=False, choices=("z-score", "mahalanobis",)),
    "sites": Flag("file", "choose the centers among these sites", optional=False, repeatable=False),
    "site_columns": Flag("text", "the sites' coordinate columns, detected by default (repeatable)", optional=False, repeatable=True),
    "open_sites": Flag("text", "the column that marks sites that must open", optional=False, repeatable=False),
    "site_min_size": Flag("text", "the column with each site's least size, if it opens", optional=False, repeatable=False),
    "site_max_size": Flag("text", "the column with each site's greatest size", optional=False, repeatable=False),
    "distances": Flag("file", "your own distances: a matrix, or one pair on each row", optional=False, repeatable=False),
    "distance_columns": Flag("text", "for one pair on each row: the point, center and distance columns", optional=False, repeatable=False),
    "symmetric": Flag("switch", "a distance that is given one way holds both ways", optional=False, repeatable=False),
    "id": Flag("column", "the points' ids", optional=False, repeatable=False),
    "site_id": Flag("text", "the sites' ids", optional=False, repeatable=False),
    "contiguous": Flag("choice", "keep each cluster connected: polygons by a border (rook) or a corner (queen), points by Delaunay", optional=True, repeatable=False, choices=("rook", "queen",)),
    "tolerance": Flag("number", "borders this near each other touch", optional=False, repeatable=False),
    "neighbours": Flag("file", "a .gal, .gwt or graph file, or pairs of ids; alone or besides --contiguous", optional=False, repeatable=False),
    "neighbour_columns": Flag("text", "the two columns of ids in that file (default: detected)", optional=False, repeatable=False),
    "islands": Flag("choice", "join a too small island to its nearest area, or leave it out", optional=False, repeatable=False, choices=("join", "leave",)),
    "method": Flag("choice", "the algorithm, auto by default", optional=False, repeatable=False, choices=("auto", "fast", "exact", "net", "net-select", "net-prune", "flow",)),
    "time_limit": Flag("number", "keep closing the gap to the lower bound for this long", optional=False, repeatable=False),
    "epsilon": Flag("number", "the ε of the methods net and net-prune", optional=False, repeatable=False),
    "seed": Flag("number", "the random seed", optional=False, repeatable=False),
    "threads": Flag("number", "the most threads to use (default: all cores)", optional=False, repeatable=False),
    "explain": Flag("switch", "show what each stage of the search did to the value and the bound", optional=False, repeatable=False),
}


class AnonymizeOptions(TypedDict, total=False):
    min_size: int | None
    columns: Names | None
    categorical: Names | None
    aggregate: Literal["mean", "median", "range"] | None
    round: bool | None
    drop: Names | None
    missing: Literal["mask", "empty"] | None
    strict: bool | None
    by: Column | Names | None
    small_strata: Literal["suppress", "pool"] | None
    sensitive: Column | None
    diversity: int | None
    metric: Literal["euclidean", "haversine"] | None
    crs: str | None
    unit: Literal["km", "m", "mi", "ft", "us-ft"] | None
    centroids: bool | None
    method: Literal["auto", "fast"] | None
    seed: int | None
    threads: int | None


FLAGS["anonymize"] = {
    "min_size": Flag("number", "the fewest records that share a combination (required)", optional=False, repeatable=False),
    "columns": Flag("text", "the numbers, dates and categories to mask; a position by default (repeatable)", optional=False, repeatable=True),
    "categorical": Flag("text", "mask these columns as categories, such as postcodes (repeatable)", optional=False, repeatable=True),
    "aggregate": Flag("choice", "what replaces numbers and dates, mean by default", optional=False, repeatable=False, choices=("mean", "median", "range",)),
    "round": Flag("switch", "give means and medians no more decimals than their column has", optional=False, repeatable=False),
    "drop": Flag("text", "leave these columns out (repeatable)", optional=False, repeatable=True),
    "missing": Flag("choice", "mask a missing value, or empty its record", optional=False, repeatable=False, choices=("mask", "empty",)),
    "strict": Flag("switch", "refuse a record with a missing value", optional=False, repeatable=False),
    "by": Flag("column", "never mix records that differ in this column (repeatable)", optional=False, repeatable=True),
    "small_strata": Flag("choice", "what to do with a stratum that is too small", optional=False, repeatable=False, choices=("suppress", "pool",)),
    "sensitive": Flag("column", "report how much the classes give away about this column", optional=False, repeatable=False),
    "diversity": Flag("number", "the fewest distinct sensitive values in a class", optional=False, repeatable=False),
    "metric": Flag("choice", "default: haversine for longitude and latitude", optional=False, repeatable=False, choices=("euclidean", "haversine",)),
    "crs": Flag("text", "the coordinate system of a file that names none, such as EPSG:25832", optional=False, repeatable=False),
    "unit": Flag("choice", "of the largest displacement, km by default", optional=False, repeatable=False, choices=("km", "m", "mi", "ft", "us-ft",)),
    "centroids": Flag("switch", "stand each line or polygon at its centroid", optional=False, repeatable=False),
    "method": Flag("choice", "fast searches less, and loses more", optional=False, repeatable=False, choices=("auto", "fast",)),
    "seed": Flag("number", "the random seed", optional=False, repeatable=False),
    "threads": Flag("number", "the most threads to use (default: all cores)", optional=False, repeatable=False),
}


class VerifyOptions(TypedDict, total=False):
    certificate: Mapping[str, Any] | Path | None
    centers_file: Source | None
    min_size: float | None
    clusters: int | Literal["fewest", "most"] | None
    max_clusters: int | None
    max_size: float | None
    balance: float | str | None
    columns: Names | None
    metric: Literal["euclidean", "manhattan", "haversine"] | None
    crs: str | None
    unit: Literal["km", "m", "mi", "ft", "us-ft"] | None
    centroids: bool | None
    strict: bool | None
    weight: Column | None
    by: Column | Names | None
    quota: Names | None
    outliers: int | None
    max_radius: float | None
    serve: Literal["points", "weight"] | None
    objective: Literal["radius", "mean", "weighted-mean", "inertia", "variance"] | None
    centers: Literal["points", "free"] | None
    standardize: Literal["z-score", "mahalanobis"] | bool | None
    sites: Source | None
    site_columns: Names | None
    open_sites: str | None
    site_min_size: str | None
    site_max_size: str | None
    distances: Source | None
    distance_columns: Names | None
    symmetric: bool | None
    id: Column | None
    site_id: str | None
    contiguous: Literal["rook", "queen"] | bool | None
    tolerance: float | None
    neighbours: Source | None
    neighbour_columns: Names | None
    islands: Literal["join", "leave"] | None


FLAGS["verify"] = {
    "certificate": Flag("file", "also recheck this proof, from --certificate-out or --json", optional=False, repeatable=False),
    "centers_file": Flag("file", "where free centers lie, from --centers-out", optional=False, repeatable=False),
    "min_size": Flag("number", "the least count, or total weight, of a cluster", optional=False, repeatable=False),
    "clusters": Flag("number", "exactly this many clusters; or fewest, or most", optional=False, repeatable=False),
    "max_clusters": Flag("number", "at most this many clusters", optional=False, repeatable=False),
    "max_size": Flag("number", "the greatest count, or total weight, of a cluster", optional=False, repeatable=False),
    "balance": Flag("number", "with --clusters: keep sizes this near the average, such as 5%", optional=False, repeatable=False),
    "columns": Flag("text", "the coordinate columns, by name or position; detected by default (repeatable)", optional=False, repeatable=True),
    "metric": Flag("choice", "default: haversine for longitude and latitude, else euclidean", optional=False, repeatable=False, choices=("euclidean", "manhattan", "haversine",)),
    "crs": Flag("text", "the coordinate system of a file that names none, such as EPSG:25832", optional=False, repeatable=False),
    "unit": Flag("choice", "of all distances (default: km, or a projected system's own)", optional=False, repeatable=False, choices=("km", "m", "mi", "ft", "us-ft",)),
    "centroids": Flag("switch", "stand each line or polygon at its centroid", optional=False, repeatable=False),
    "strict": Flag("switch", "refuse a row without usable values instead of skipping it", optional=False, repeatable=False),
    "weight": Flag("column", "measure sizes in this column, such as population", optional=False, repeatable=False),
    "by": Flag("column", "never mix rows that differ in this column (repeatable)", optional=False, repeatable=True),
    "quota": Flag("text", "at least n such rows in each cluster (repeatable)", optional=False, repeatable=True),
    "outliers": Flag("number", "leave out up to n points to shrink the radius", optional=False, repeatable=False),
    "max_radius": Flag("number", "serve as much as possible within this distance; alone, all with the fewest clusters", optional=False, repeatable=False),
    "serve": Flag("choice", "what --max-radius serves the most of", optional=False, repeatable=False, choices=("points", "weight",)),
    "objective": Flag("choice", "what to minimise, radius by default", optional=False, repeatable=False, choices=("radius", "mean", "weighted-mean", "inertia", "variance",)),
    "centers": Flag("choice", "at input points, the default, or anywhere", optional=False, repeatable=False, choices=("points", "free",)),
    "standardize": Flag("choice", "measure in standard deviations", optional=True, repeatable=False, choices=("z-score", "mahalanobis",)),
    "sites": Flag("file", "choose the centers among these sites", optional=False, repeatable=False),
    "site_columns": Flag("text", "the sites' coordinate columns, detected by default (repeatable)", optional=False, repeatable=True),
    "open_sites": Flag("text", "the column that marks sites that must open", optional=False, repeatable=False),
    "site_min_size": Flag("text", "the column with each site's least size, if it opens", optional=False, repeatable=False),
    "site_max_size": Flag("text", "the column with each site's greatest size", optional=False, repeatable=False),
    "distances": Flag("file", "your own distances: a matrix, or one pair on each row", optional=False, repeatable=False),
    "distance_columns": Flag("text", "for one pair on each row: the point, center and distance columns", optional=False, repeatable=False),
    "symmetric": Flag("switch", "a distance that is given one way holds both ways", optional=False, repeatable=False),
    "id": Flag("column", "the points' ids", optional=False, repeatable=False),
    "site_id": Flag("text", "the sites' ids", optional=False, repeatable=False),
    "contiguous": Flag("choice", "keep each cluster connected: polygons by a border (rook) or a corner (queen), points by Delaunay", optional=True, repeatable=False, choices=("rook", "queen",)),
    "tolerance": Flag("number", "borders this near each other touch", optional=False, repeatable=False),
    "neighbours": Flag("file", "a .gal, .gwt or graph file, or pairs of ids; alone or besides --contiguous", optional=False, repeatable=False),
    "neighbour_columns": Flag("text", "the two columns of ids in that file (default: detected)", optional=False, repeatable=False),
    "islands": Flag("choice", "join a too small island to its nearest area, or leave it out", optional=False, repeatable=False, choices=("join", "leave",)),
}
