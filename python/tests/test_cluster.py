import html
import pickle
import re
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import quorate
from quorate._call import calling
from quorate._needed import LEAST_ROWS, needed_columns

GROUPS = np.repeat([0, 1, 2], 4)


def is_grouped(labels):
    return np.array_equal(pd.factorize(labels)[0], GROUPS)


@pytest.mark.parametrize("columns", [None, ["x", "y"]])
def test_a_frame_comes_back_unchanged_beside_its_clusters(awkward, columns):
    before = awkward.copy()
    result = quorate.cluster(awkward, min_size=4, columns=columns)
    assert_frame_equal(awkward, before, check_exact=True)
    assert_frame_equal(result.data.iloc[:, :-3], before, check_exact=True)
    assert result.data.dtypes[-3:].to_dict() == {"cluster": "Int64", "is_center": bool, "distance": float}
    assert is_grouped(result.data["cluster"]) and result.data["is_center"].sum() == 3
    assert result.data["distance"].max() == result.summary["radius"] == result.summary["lower_bound"] == 2**0.5
    assert quorate.verify(result.data, result, min_size=4).summary["optimal"]


def test_an_array_gives_labels_and_takes_weights_beside_it(points):
    weights = np.full(12, 2.5)
    result = quorate.cluster(points, min_size=10, weight=weights)
    assert result.data.dtype == np.int64 and is_grouped(result.data)
    assert quorate.verify(points, result, min_size=10, weight=weights)
    assert not quorate.verify(points, result, min_size=10)


def test_every_column_of_an_array_is_measured_unless_it_has_another_job():
    rows = np.column_stack([np.arange(6), [5, 0, 5, 0, 5, 0], np.ones(6), [1, 1, 1, 0, 0, 0]])
    options = {"min_size": 3, "weight": 2, "quota": "3=1:1"}
    result = quorate.cluster(rows, **options)
    assert result.summary["columns"] == ["0", "1"] and quorate.verify(rows, result, **options)


@pytest.mark.parametrize("options", [{"by": "Side"}, {"by": "side", "columns": ["x", "y"]}])
def test_a_large_frame_keeps_its_order_and_every_column_that_counts(options):
    rows = np.arange(2**17 + 8)
    sides = np.where(rows % 2, None, "east")
    frame = pd.DataFrame({"name": "a", "x": rows // 4 * 10.0, "y": (rows // 4 % 2).astype(str), "Side": sides})
    result = quorate.cluster(frame, min_size=2, method="fast", **options)
    assert np.array_equal(pd.factorize(result.labels)[0], rows // 4 * 2 + rows % 2)
    assert result.summary["columns"] == ["x", "y"] and quorate.verify(frame, result, min_size=2, **options)


@pytest.mark.parametrize("columns, needed", [("x, y", {"x", "y"}), (None, {"x", "y"}), (["X", "Y"], None)])
def test_a_large_frame_sends_only_what_is_sure_to_be_enough(columns, needed):
    frame = pd.DataFrame({"name": "a", "x": np.arange(LEAST_ROWS) * 7.5, "y": 0.5})
    with calling("cluster", frame, {"columns": columns}) as call:
        assert needed_columns(call) == needed


def test_a_row_without_a_position_stays_and_is_announced(points):
    frame = pd.DataFrame(np.vstack([points, [np.nan, 1]]), columns=["x", "y"]).assign(cluster="mine")
    with pytest.warns(quorate.Notice, match="row 13|so the new one is") as caught:
        result = quorate.cluster(frame, min_size=4, columns=["x", "y"])
        assert quorate.verify(frame, result, min_size=4)
    assert caught[0].filename == __file__ and "row 13" in str(caught[0].message)
    assert (result.data["cluster"] == "mine").all() and result.data["quorate_cluster"].iloc[-1] is pd.NA
    assert result.labels[-1] == -1 and result.summary["skipped"] == 1


@pytest.mark.parametrize("ids", [["007", "=1+1", "NA"], [30, 10, 20]])
def test_sites_come_back_by_their_own_ids(points, ids):
    sites = pd.DataFrame({"name": ids, "x": [1, 501, 1], "y": [0, 0, 500]})
    frame, options = pd.DataFrame(points, columns=["x", "y"]), {"min_size": 4, "sites": sites, "site_id": "name"}
    result = quorate.cluster(frame, **options)
    assert result.data["site"].tolist() == [ids[group] for group in GROUPS]
    assert quorate.verify(frame, result, **options)


def test_own_distances_join_by_ids_with_leading_zeros(tmp_path, monkeypatch):
    homes = pd.DataFrame({"home": ["01", "1", "001", "0001"]})
    pairs = pd.DataFrame({"a": ["01", "1"], "b": ["001", "0001"], "minutes": [3, 4]})
    pairs.to_csv(tmp_path / "-roads.csv", index=False)
    monkeypatch.chdir(tmp_path)
    options = {"min_size": 2, "id": "home", "distance_columns": ["a", "b", "minutes"], "symmetric": True}
    result = quorate.cluster(homes, distances=pairs, **options)
    assert pd.factorize(result.labels)[0].tolist() == [0, 1, 0, 1] and result.summary["radius"] == 4
    assert quorate.verify(homes, result, distances="-roads.csv", **options)


def test_free_centers_are_returned_and_verified(points):
    result = quorate.cluster(points, clusters=3, balance="5%", centers="free")
    assert np.allclose(result.centers[["0", "1"]].to_numpy()[result.labels[::4]], [[1, 0.5], [501, 0.5], [1, 500.5]])
    assert quorate.verify(points, result, clusters=3, balance=0.05, centers="free")


def test_verify_checks_the_frame_that_it_is_given(points):
    result = quorate.cluster(pd.DataFrame(points, columns=["x", "y"]), min_size=4)
    result.data.loc[result.data["distance"].idxmax(), "cluster"] = pd.NA
    verdict = quorate.verify(result.data, result, min_size=4)
    assert not verdict and "is 3, below the minimum of 4" in verdict.problems[0]


def test_an_impossible_request_has_its_facts(points):
    with pytest.raises(quorate.InfeasibleError, match="min_size=13") as caught:
        quorate.cluster(points, min_size=13)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.proved and {"suggestion": 12, "of": "min_size"} in error.facts


@pytest.mark.parametrize(
    "options, message",
    [
        ({"min_size": -1}, "min_size.*'-1' is invalid"),
        ({"min_size": 2, "weight": "--by"}, r'^data has no column "--by" \(weight\). It has "0", "1"'),
        ({"min_size": 2, "objective": "variance", "max_radius": 1}, 'objective="variance" with max_radius is'),
        ({"min_size": 2, "by": 2}, r"no column 2 \(by\)"),
        ({"min_size": 2, "strict": "no"}, "strict must be True or False"),
        ({"min_size": 2, "weight": np.ones(3)}, "each of 12 rows"),
        ({"min_size": 2, "weight": pd.Series(np.ones(12), range(1, 13))}, "another index"),
        ({"min_size": 2, "outlines_out": np.ones(3)}, "path of a file to write"),
    ],
)
def test_a_wrong_option_is_named(points, options, message):
    with pytest.raises(quorate.InputError, match=message):
        quorate.cluster(pd.DataFrame(points), **options)


@pytest.mark.parametrize(
    "data, message",
    [
        ("stops.csv", "is a str"),
        (np.ones((2, 2, 2)), "3 dimensions"),
        (np.ones((0, 2)), "no rows"),
        (pd.DataFrame([[1, 2]], columns=[1, "1"]), 'several columns named "1"'),
    ],
)
def test_wrong_data_is_named(data, message):
    with pytest.raises(quorate.InputError, match=message):
        quorate.cluster(data, min_size=1)


def test_an_unknown_option_is_refused(points):
    with pytest.raises(TypeError, match="no option minsize. Did you mean min_size"):
        quorate.cluster(points, minsize=None)


def test_a_notebook_gets_the_map(awkward, monkeypatch):
    assert "report=True" in quorate.cluster(awkward, min_size=4)._repr_html_()
    monkeypatch.setitem(sys.modules, "ipykernel", object())
    result = quorate.cluster(awkward, min_size=4)
    [page] = re.fullmatch(r'<iframe [^<>]*sandbox="[^<>]* srcdoc="([^"<>]*)"></iframe>', result._repr_html_()).groups()
    assert html.unescape(page) == result.report and result.report.lower().startswith("<!doctype html>")
    assert quorate.verify(awkward, result, min_size=4)
