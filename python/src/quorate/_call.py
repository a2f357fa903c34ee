"""One run of the command: from keyword arguments to flags, and from what it prints to values and exceptions."""
import contextlib
import difflib
import json
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import CheckFailed, InfeasibleError, InputError, Notice, QuorateError
from ._node import run_command
from ._options import FLAGS
from ._tables import active_geometry, as_frame, names_of, write_table

#: Text in quotes, or else a flag and the word after it.
MENTION = re.compile(r'"[^"]*"|(?P<flag>--[a-z-]+)(?: (?P<value>"[^"]*"|\w[\w.+-]*(?<!\.)%?))?')


class Call:
    """`frame` and `options` are what the command will get. Its files are in `folder`."""

    def __init__(self, command: str, data: Any, options: Mapping[str, Any], folder: Path) -> None:
        self.command, self.flags, self.folder = command, FLAGS[command], folder
        self.options = {name: value for name, value in options.items() if value is not None}
        for name in options.keys() - self.flags.keys():
            advice = "".join(f" Did you mean {near}?" for near in difflib.get_close_matches(name, self.flags, 1))
            raise TypeError(f"{command}() has no option {name}.{advice}")
        self.frame = as_frame(data).copy(deep=False)
        self.own_names = names_of(self.frame)
        for name, value in self.options.items():
            if self.flags[name].kind == "column" and isinstance(value, (np.ndarray, pd.Series)):
                if isinstance(value, pd.Series) and isinstance(data, pd.DataFrame):
                    if not value.index.equals(data.index):
                        raise InputError(f"{name} has another index than data. Align it first, or pass its values.")
                self.options[name] = self.add_column(name, value)
        self.refuse_positions()
        if not isinstance(data, pd.DataFrame) and active_geometry(self.frame) is None:
            self.options.setdefault("columns", self.unnamed_columns())

    def refuse_positions(self) -> None:
        """The command takes a number that names no column for a position from 1, which nobody expects in Python."""
        for name, value in self.options.items():
            flag = self.flags[name]
            if flag.kind == "column" or (flag.kind == "text" and flag.repeatable and "site" not in name):
                for item in items_of(value):
                    if isinstance(item, (int, np.integer)) and str(item) not in self.own_names:
                        raise InputError(f"data has no column {item} ({name}). Give a column's label.")

    def add_column(self, name: str, values: Any) -> str:
        """Returns the name that the column got."""
        if np.shape(values) != (len(self.frame),):
            raise InputError(f"{name} needs a value for each of {len(self.frame)} rows, not {np.shape(values)}.")
        while name in names_of(self.frame):
            name += "_"
        self.frame[name] = values.array if isinstance(values, pd.Series) else values
        return name

    def words_of(self, *kinds: str) -> set[str]:
        values = [value for name, value in self.options.items() if self.flags[name].kind in kinds]
        return {str(item) for value in values for item in items_of(value)}

    def unnamed_columns(self) -> list[str]:
        """An array's columns are all coordinates, but for those that an option gives another job."""
        conditions = {word.split("=")[0] for word in self.words_of("text") if "=" in word}
        named = {*self.words_of("column"), *conditions, *map(str, items_of(self.options.get("drop", [])))}
        return [name for name in self.own_names if name not in named]

    def arguments(self) -> Iterator[str]:
        for name, value in self.options.items():
            flag, spelling = self.flags[name], "--" + name.replace("_", "-")
            if isinstance(value, (bool, np.bool_)) and (flag.kind == "switch" or flag.optional):
                yield from [spelling] if value else []
            elif flag.kind == "switch":
                raise InputError(f"{name} must be True or False, but is {value!r}.")
            elif flag.kind == "file":
                sources = value if flag.repeatable and isinstance(value, (list, tuple)) else [value]
                yield from (f"{spelling}={self.path_of(name + '_' * i, item)}" for i, item in enumerate(sources))
            else:
                words = [str(item) for item in items_of(value)]
                yield from (f"{spelling}={word}" for word in (words if flag.repeatable else [",".join(words)]))

    def path_of(self, name: str, source: Any) -> str:
        if isinstance(source, (str, os.PathLike)):
            return os.path.abspath(source)
        path = self.folder / name
        if name.endswith("_out"):
            raise InputError(f"{name} must be the path of a file to write.")
        if isinstance(source, Mapping):
            path.write_text(json.dumps(dict(source)), "utf-8")
        else:
            write_table(path, as_frame(source, name))
        return str(path)

    def run(self, output: Path | None = None, needed: set[str] | None = None, quiet: bool = False) -> dict[str, Any]:
        """Returns the summary. The command's notices become warnings, unless it is to be `quiet`."""
        arguments = [self.command, str(self.folder / "data"), "--json", *self.arguments()]
        if output is not None:
            arguments += [f"--output={output}", "--no-formula-guard"]
        write_table(self.folder / "data", self.frame, needed)
        code, stdout, stderr = run_command(arguments, self.folder)
        try:
            printed = json.loads(stdout)
        except ValueError:
            raise QuorateError(f"The command ended with code {code}, and no result. {stderr}".strip()) from None
        notices = [self.reword(line) for line in stderr.splitlines() if line]
        if "error" in printed:
            # A notice often explains the error, as when it was skipped rows that left too few.
            raise self.exception(printed["error"], notices[:-1])
        for notice in [] if quiet else notices:
            if self.options.get("explain"):
                print(notice, file=sys.stderr)
            else:
                warnings.warn(notice, Notice, stacklevel=3)
        return {snake_case(key): value if key == "certificate" else snake_keys(value) for key, value in printed.items()}

    def reword(self, message: str) -> str:
        """Calls options and tables by their names in Python. What is in quotes is the user's own text."""

        def spell(match: re.Match[str]) -> str:
            name, value = option_of(match["flag"] or ""), match["value"] or ""
            if name not in self.flags:
                return match[0]
            if re.fullmatch(r'".*"|[\d.e+-]*\d', value):
                return f"{name}={value}"
            return (
                f'{name}="{value}"' if value in self.flags[name].choices or "%" in value else f"{name} {value}".strip()
            )

        return MENTION.sub(spell, message.replace(f"{self.folder}{os.sep}", ""))

    def exception(self, error: dict[str, Any], notices: list[str]) -> QuorateError:
        message, facts = "\n".join([self.reword(error["message"]), *notices]), list(map(own_fact, error["facts"]))
        if error["name"] == "InfeasibleError":
            return InfeasibleError(message, facts, error["proved"])
        return {"InputError": InputError, "CheckFailed": CheckFailed}.get(error["name"], QuorateError)(message, facts)


@contextlib.contextmanager
def calling(command: str, data: Any, options: Mapping[str, Any]) -> Iterator[Call]:
    with tempfile.TemporaryDirectory(prefix="quorate-") as folder:
        yield Call(command, data, options, Path(folder))


def items_of(value: Any) -> list[Any]:
    return list(value) if pd.api.types.is_list_like(value) else [value]


def option_of(flag: str) -> str:
    return flag[2:].replace("-", "_")


def own_fact(fact: dict[str, Any]) -> dict[str, Any]:
    flag = fact.pop("flag", None)
    return {key: option_of(flag) if flag and key in ("option", "of") else value for key, value in fact.items()}


def snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", name)


def snake_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {snake_case(key): snake_keys(item) for key, item in value.items()}
    return [snake_keys(item) for item in value] if isinstance(value, list) else value
