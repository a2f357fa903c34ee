import datetime

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def points():
    """Three groups of four, far apart."""
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    return np.concatenate([corners + origin for origin in ([0.5, 0], [500.5, 0], [0.5, 500])])


@pytest.fixture
def awkward(points):
    """Everything that a trip through a file is apt to change."""
    texts = ["=1+1", "+x", "@a", "'=2", 'say "hi", twice', "two\nlines", "", None, "NA", " é 東 ", "\ufeffa", "a\rb"]
    frame = pd.DataFrame(
        {
            "x": points[:, 0],
            "y": points[:, 1].astype("float32"),
            "code": [f"{i:05}" for i in range(12)],
            "long": np.arange(12) + 2**62,
            "day": pd.date_range("2024-02-27", periods=12).where(np.arange(12) != 3),
            "moment": pd.date_range("2024-03-30 08:30:00.000000001", periods=12, tz="Europe/Warsaw"),
            "date": [datetime.date(2020, 1, 1 + i) for i in range(12)],
            "wait": pd.to_timedelta(range(12), "h"),
            "count": pd.array([1, None, 3] * 4, "Int8"),
            "share": [0.1, np.nan, np.inf] * 4,
            "grade": pd.Categorical(["b", "a", None] * 4, ["b", "a", "unused"], ordered=True),
            "flag": [True, False] * 6,
            "note": texts,
            "string": pd.array(texts, "string"),
            "tags": [["a", i] for i in range(12)],
            "nothing": None,
            "a,b": "007",
            7: 7,
        }
    )
    return frame.set_axis(pd.MultiIndex.from_arrays([["z", "a"] * 6, [1] * 12], names=["key", None]))
