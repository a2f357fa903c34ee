"""Clusters of the size or number that you ask for, with a proof of how close to optimal they are."""
from ._api import anonymize, cluster, verify
from ._errors import CheckFailed, InfeasibleError, InputError, NodeNotFound, Notice, QuorateError
from ._results import Clustering, Release, Verdict

__all__ = [
    "CheckFailed",
    "Clustering",
    "InfeasibleError",
    "InputError",
    "NodeNotFound",
    "Notice",
    "QuorateError",
    "Release",
    "Verdict",
    "anonymize",
    "cluster",
    "verify",
]
