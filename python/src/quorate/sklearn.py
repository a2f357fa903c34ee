"""An estimator with scikit-learn's conventions, in place of the one in the package k-means-constrained."""
from __future__ import annotations

import numbers
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin, TransformerMixin
from sklearn.metrics import euclidean_distances
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from ._api import cluster
from ._errors import InputError
from ._options import ClusterOptions

__all__ = ["KMeansConstrained"]


class KMeansConstrained(ClusterMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """k-means in which each of `n_clusters` clusters has from `size_min` to `size_max` points.

    `random_state` seeds the search, which without it is the same every time. `n_jobs` is the most threads to use; None
    or -1 takes all cores. `fit` sets `labels_`, `cluster_centers_`, `inertia_` and `summary_`.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        size_min: int | None = None,
        size_max: int | None = None,
        *,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.size_min = size_min
        self.size_max = size_max
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: Any = None) -> KMeansConstrained:
        points = check_array(X, dtype=np.float64, estimator=self)
        options = self._options(self.size_min, self.size_max)
        options["clusters"] = self.n_clusters
        options["objective"] = "variance"
        options["metric"] = "euclidean"
        result = cluster(points, **options)
        assert result.centers is not None
        self.n_features_in_ = points.shape[1]
        if isinstance(X, pd.DataFrame) and all(isinstance(name, str) for name in X.columns):
            self.feature_names_in_ = X.columns.to_numpy(object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        self.labels_ = result.labels
        self.cluster_centers_ = result.centers[result.summary["columns"]].to_numpy(np.float64)
        self.inertia_ = float((result.added["distance"] ** 2).sum())
        self.summary_ = result.summary
        return self

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        """The distance from each point to each center."""
        check_is_fitted(self)
        points = check_array(X, dtype=np.float64, estimator=self)
        if points.shape[1] != self.n_features_in_:
            expected = f"{type(self).__name__} is expecting {self.n_features_in_} features as input"
            raise InputError(f"X has {points.shape[1]} features, but {expected}.")
        names = list(getattr(self, "feature_names_in_", []))
        if names and isinstance(X, pd.DataFrame) and list(X.columns) != names:
            raise InputError(f"X has the columns {list(X.columns)}, but those given to fit were {names}.")
        # Far from the origin, scikit-learn's formula for distances loses digits.
        origin = self.cluster_centers_.mean(axis=0)
        return np.asarray(euclidean_distances(points - origin, self.cluster_centers_ - origin))

    def predict(
        self,
        X: ArrayLike,
        size_min: int | None | Literal["init"] = "init",
        size_max: int | None | Literal["init"] = "init",
    ) -> NDArray[np.int64]:
        """Shares new points among the centers, within the estimator's sizes or these. None lifts a limit."""
        least = self.size_min if isinstance(size_min, str) else size_min
        most = self.size_max if isinstance(size_max, str) else size_max
        costs = self.transform(X) ** 2
        nearest, count = costs.argmin(axis=1), costs.shape[1]
        sizes = np.bincount(nearest, minlength=count)
        if sizes.min() >= (least or 0) and (most is None or sizes.max() <= most):
            return np.asarray(nearest, np.int64)
        # Without a least size, a center may stay unused.
        options = self._options(least or 1, most)
        options["clusters"] = count if least else None
        options["objective"] = "mean"
        options["sites"] = np.arange(count)
        options["distances"] = costs
        result = cluster(pd.DataFrame({"point": np.arange(len(costs))}), **options)
        return np.asarray(result.added["site"] - 1, np.int64)

    def score(self, X: ArrayLike, y: Any = None) -> float:
        """Minus the sum of the squared distances to the nearest centers, as in `KMeans`."""
        return -float((self.transform(X).min(axis=1) ** 2).sum())

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        check_is_fitted(self)
        return np.array([f"kmeansconstrained{i}" for i in range(len(self.cluster_centers_))], object)

    def _options(self, least: int | None, most: int | None) -> ClusterOptions:
        seed: Any = self.random_state
        if seed is not None and not isinstance(seed, numbers.Integral):
            seed = check_random_state(seed).randint(2**31 - 1)
        threads = None if self.n_jobs == -1 else self.n_jobs
        return {"min_size": least or None, "max_size": most, "seed": seed, "threads": threads, "report": False}
