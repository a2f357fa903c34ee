from collections.abc import Sequence
from typing import Any


class QuorateError(Exception):
    """`facts` lists what the message names and suggests, such as `{"suggestion": 24, "of": "max_size"}`."""

    def __init__(self, message: str, facts: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.facts = list(facts)


class InputError(QuorateError, ValueError):
    """A value or an option is wrong."""


class InfeasibleError(QuorateError, ValueError):
    """No clustering was found that meets the constraints. If `proved` is false, one may still exist."""

    def __init__(self, message: str, facts: Sequence[dict[str, Any]] = (), proved: bool = False) -> None:
        super().__init__(message, facts)
        self.proved = proved


class CheckFailed(QuorateError):
    """What was made did not pass its own check, and is withheld."""


class NodeNotFound(QuorateError):
    """There is no Node that can run the command."""


class Notice(UserWarning):
    """Something was skipped, guessed or left unprotected."""
