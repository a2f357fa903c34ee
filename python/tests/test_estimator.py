import itertools

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

import quorate
from quorate.sklearn import KMeansConstrained


def test_it_keeps_the_sizes_and_reports_its_centroids():
    random = np.random.default_rng(1)
    X = np.concatenate([random.normal(size=(50, 3)), random.normal(8, size=(10, 3))])
    model = KMeansConstrained(3, 15, 25, random_state=0).fit(X)
    assert 15 <= np.bincount(model.labels_).min() and np.bincount(model.labels_).max() <= 25
    assert np.allclose(model.cluster_centers_, pd.DataFrame(X).groupby(model.labels_).mean())
    assert model.inertia_ == pytest.approx(((X - model.cluster_centers_[model.labels_]) ** 2).sum())
    centers = pd.DataFrame(model.cluster_centers_).assign(cluster=range(3))
    table = pd.DataFrame(X).assign(cluster=model.labels_)
    limits = {"clusters": 3, "min_size": 15, "max_size": 25}
    assert quorate.verify(table, columns=[0, 1, 2], objective="variance", centers_file=centers, **limits)


@pytest.mark.parametrize("least, most", [(2, 4), (None, 3), (None, None)])
def test_predict_gives_the_cheapest_assignment_within_the_sizes(points, least, most):
    model = KMeansConstrained(3, 2, 4).fit(points)
    new = np.random.default_rng(2).uniform(0, 20, (6, 2))
    costs = model.transform(new) ** 2

    def cost(labels):
        sizes = np.bincount(labels, minlength=3)
        return costs[range(6), labels].sum() if sizes.min() >= (least or 0) and sizes.max() <= (most or 6) else np.inf

    assert cost(model.predict(new, least, most)) == pytest.approx(min(map(cost, itertools.product(range(3), repeat=6))))


def test_it_works_in_a_pipeline(points):
    pipeline = clone(make_pipeline(StandardScaler(), KMeansConstrained(3, size_max=4, n_jobs=-1)))
    labels = pipeline.fit_predict(pd.DataFrame(points, columns=["a", "b"]))
    assert pd.factorize(labels)[0].tolist() == np.repeat([0, 1, 2], 4).tolist()


def test_columns_in_another_order_are_refused(points):
    frame = pd.DataFrame(points, columns=["a", "b"])
    with pytest.raises(ValueError, match="those given to fit"):
        KMeansConstrained(3).fit(frame).predict(frame[["b", "a"]])


def test_sizes_that_cannot_be_met_are_a_value_error(points):
    with pytest.raises(ValueError, match="size"):
        KMeansConstrained(3, size_min=5).fit(points)


@estimator_checks.parametrize_with_checks([KMeansConstrained(2)])
def test_scikit_learn_accepts_it(estimator, check):
    check(estimator)
