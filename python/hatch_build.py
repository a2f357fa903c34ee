"""Puts the built command, and the npm packages that it imports, into the wheel as quorate/js."""
import json
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NEVER_RUN = (".ts", ".cts", ".mts", ".map", ".md")


def is_shipped(file: Path) -> bool:
    return file.is_file() and (not file.name.endswith(NEVER_RUN) or file.name.upper().startswith("LICEN"))


class CommandHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).parent
        if not (root / "dist/cli/main.js").is_file():
            raise RuntimeError("The wheel carries the built command. First run `npm ci` in the root of the clone.")
        packages = json.loads((root / "package-lock.json").read_text("utf-8"))["packages"]
        needed = [path for path, entry in packages.items() if path and not entry.keys() & {"dev", "extraneous"}]
        folders = ["dist", *needed]
        files = [file for folder in folders for file in (root / folder).rglob("*") if is_shipped(file)]
        for file in [root / "package.json", root / "LICENSE", *files]:
            build_data["force_include"][str(file)] = f"quorate/js/{file.relative_to(root).as_posix()}"
