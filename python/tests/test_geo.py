import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from geopandas.testing import assert_geodataframe_equal
from shapely.geometry import Point, box

import quorate


@pytest.fixture
def homes(points):
    shapes = [Point(500_000 + x, 5_500_000 + y) for x, y in points]
    frame = gpd.GeoDataFrame({"code": [f"{i:03}" for i in range(12)], "place": shapes}, geometry="place", crs=25832)
    return frame.set_axis(list("lkjihgfedcba"))


@pytest.mark.parametrize("crs, unit, radius", [(25832, "m", 2**0.5), (4326, "km", 2**0.5 / 1000)])
def test_points_keep_their_system_and_are_measured_in_it(homes, crs, unit, radius):
    homes = homes.to_crs(crs)
    result = quorate.cluster(homes, min_size=4)
    assert_geodataframe_equal(result.data[["code", "place"]], homes)
    assert result.summary["unit"] == unit and result.summary["radius"] == pytest.approx(radius, rel=0.01)
    assert quorate.verify(result.data, result, min_size=4).summary["optimal"]


def test_sites_are_brought_into_the_system_of_the_points(homes):
    options = {"min_size": 4, "sites": homes.iloc[[8, 4, 0]].to_crs(4326), "site_id": "code"}
    with pytest.warns(quorate.Notice, match="Brought sites"):
        result = quorate.cluster(homes, **options)
        assert quorate.verify(homes, result, **options)
    assert result.data["site"].tolist() == np.repeat(["000", "004", "008"], 4).tolist()


def test_polygons_form_connected_regions():
    squares = [box(x, y, x + 1, y + 1) for y in (0, 1.1) for x in range(4)]
    areas = gpd.GeoDataFrame(geometry=[*squares, None])
    with pytest.warns(quorate.Notice, match="row 9"):
        result = quorate.cluster(areas, min_size=4, contiguous=True, metric="euclidean")
        assert quorate.verify(areas, result, min_size=4, contiguous="rook", metric="euclidean")
    assert pd.factorize(result.labels)[0].tolist() == [0] * 4 + [1] * 4 + [2] and result.labels[-1] == -1


def test_a_masked_geometry_keeps_its_system(homes):
    release = quorate.anonymize(homes, min_size=4).data
    assert (release.crs, release.geometry.name) == (homes.crs, "place") and release["code"].equals(homes["code"])
    assert np.allclose(release.geometry.x - 500_000, np.repeat([1, 501, 1], 4))


def test_a_geometry_that_repeats_masked_columns_moves_with_them(homes):
    homes = homes.to_crs(4326)
    homes = homes.assign(lon=homes.geometry.x, lat=homes.geometry.y)
    release = quorate.anonymize(homes, min_size=4, columns=["lon", "lat"]).data
    assert release["lon"].nunique() == 3 and release.geometry.x.equals(release["lon"])
