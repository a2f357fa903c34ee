import datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import quorate


@pytest.fixture
def people():
    columns = {
        "age": [30, 61, 32, 64],
        "born": pd.to_datetime(["1994-01-01", "1963-05-01", "1994-01-03", "1963-05-05"]),
        "seen": pd.to_datetime(["2024-01-01 08:10", "2024-06-01 09:10"] * 2).tz_localize("Asia/Tokyo")
        + pd.to_timedelta([0, 0, 2, 4], "min"),
        "sex": pd.Categorical(["F", "M", "F", "M"], ["M", "F"]),
        "smokes": [True, False, True, False],
        "zip": pd.array(["02139", "10115", "02138", "10115"], "string"),
    }
    return pd.DataFrame(columns).set_axis([9, 7, 7, 1])


@pytest.mark.filterwarnings("ignore::quorate.Notice")
def test_what_is_not_masked_comes_back_unchanged(awkward):
    before = awkward.copy()
    release = quorate.anonymize(awkward, min_size=4, columns=["x", "y"], drop="code")
    assert_frame_equal(awkward, before, check_exact=True)
    assert_frame_equal(release.data.iloc[:, 2:], before.iloc[:, 3:], check_exact=True)
    assert release.data["x"].tolist() == np.repeat([1, 501, 1], 4).tolist()
    assert release.summary["column_losses"][0]["column"] == "x"


def test_masked_columns_keep_the_types_that_can_hold_them(people):
    release = quorate.anonymize(people, min_size=2, columns=list(people)[:-1], categorical="zip").data
    expected = people.assign(
        age=[31, 62.5] * 2,
        born=pd.to_datetime(["1994-01-02", "1963-05-03"] * 2),
        seen=pd.to_datetime(["2024-01-01 08:11", "2024-06-01 09:12"] * 2).tz_localize("Asia/Tokyo"),
        zip=pd.array(["0213*", "10115"] * 2, "string"),
    )
    assert_frame_equal(release, expected, check_exact=True)


def test_plain_dates_stay_plain_dates(people):
    release = quorate.anonymize(people["born"].dt.date.to_frame(), min_size=2, columns="born").data
    assert release["born"].tolist() == [datetime.date(1994, 1, 2), datetime.date(1963, 5, 3)] * 2


def test_ranges_are_text_and_rounded_means_stay_whole(people):
    ranges = quorate.anonymize(people[["age", "born"]], min_size=2, columns=["age", "born"], aggregate="range").data
    assert ranges.iloc[0].tolist() == ["[30, 32]", "[1994-01-01, 1994-01-03]"]
    rounded = quorate.anonymize(people[["age"]], min_size=2, columns="age", round=True).data
    assert rounded["age"].dtype == np.int64 and rounded["age"].iloc[0] == 31


def test_records_that_are_left_out_take_their_index_with_them():
    frame = pd.DataFrame({"pay": [1.0, 9.0, 3.0], "town": ["a", "b", "a"], "quorate_row": ["p", "q", "r"]}, [5, 6, 7])
    release = quorate.anonymize(frame, min_size=2, columns="pay", by="town", small_strata="suppress")
    assert_frame_equal(release.data, frame.loc[[5, 7]].assign(pay=2.0))
    assert release.summary["left_out"] == 1


def test_pooled_strata_do_not_linger_as_categories():
    frame = pd.DataFrame({"pay": [1.0, 3.0, 7.0, 9.0], "town": pd.Categorical(["a", "a", "b", "c"])})
    release = quorate.anonymize(frame, min_size=2, columns="pay", by="town", small_strata="pool").data
    assert release["town"].tolist() == ["a", "a", "{b, c}", "{b, c}"] and len(release["town"].cat.categories) == 2


def test_an_array_gives_an_array(points):
    means = np.repeat([[1, 0.5], [501, 0.5], [1, 500.5]], 4, axis=0)
    assert np.array_equal(quorate.anonymize(points, min_size=4).data, means)
    assert quorate.anonymize(np.array([0, 1, 8, 9]), min_size=2).data.tolist() == [0.5, 0.5, 8.5, 8.5]


def test_strata_must_be_part_of_the_release(people):
    with pytest.raises(quorate.InputError, match="must name columns"):
        quorate.anonymize(people, min_size=2, columns="age", by=np.arange(4) % 2)
