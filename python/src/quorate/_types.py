"""What the options can hold."""
import os
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, Union

import pandas as pd
from numpy.typing import NDArray

Table = TypeVar("Table", bound=Union[pd.DataFrame, NDArray[Any]])
Path: TypeAlias = Union[str, os.PathLike[str]]
Source: TypeAlias = Union[Path, pd.DataFrame, NDArray[Any]]
Names: TypeAlias = Union[str, int, Sequence[Union[str, int]]]
#: A column's name, or a value for each row.
Column: TypeAlias = Union[str, int, pd.Series, NDArray[Any]]


class Flag(NamedTuple):
    kind: Literal["switch", "choice", "number", "file", "column", "text"]
    help: str
    #: Whether the flag can stand without a value.
    optional: bool
    repeatable: bool
    choices: tuple[str, ...] = ()
