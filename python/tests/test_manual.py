"""The notebook, the docstrings and the manual's Python run as they stand."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

from boundsynth import _calls

PROJECT = Path(__file__).parents[2]


def test_the_notebook_runs_and_draws():
    notebook = nbformat.read(PROJECT / "python" / "papers.ipynb", as_version=4)
    nbclient.NotebookClient(
        notebook, resources={"metadata": {"path": Path(__file__).parent}}
    ).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) >= 3


def test_the_examples_in_docstrings_hold():
    failed, attempted = doctest.testmod(_calls)
    assert attempted > 0 and failed == 0


@pytest.mark.parametrize("page", ["README.md", "python/README.md", "docs/library.md"])
def test_the_manuals_python_runs(page):
    blocks = re.findall(r"```python\n(.*?)```", (PROJECT / page).read_text(), re.DOTALL)
    assert "assert" in "".join(blocks)
    exec("\n".join(blocks), {})
