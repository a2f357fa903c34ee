import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_examples_of_the_manual_run_as_written(monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    names = {}
    for example in examples:
        exec(example, names)
    assert names["result"].summary["clusters"] == 5 and set(names["labels"]) == {0, 1, 2, 3}
