"""The examples of the manual and of the package print what they show, and the notebook runs."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat

import chr_rules

ROOT = Path(__file__).parents[2]


def test_the_manual_shows_real_output():
    page = ROOT / "docs/python.md"
    examples = re.sub(r"^```.*", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0
    assert attempted > 30


def test_the_manual_names_everything_public():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in chr_rules.__all__ if f"`{name}" not in page] == []


def test_the_packages_example_holds():
    failed, attempted = doctest.testmod(chr_rules)
    assert failed == 0
    assert attempted > 0


def test_the_notebook_runs_and_shows_its_pictures():
    notebook = nbformat.read(ROOT / "examples/three-kinds-of-rule.ipynb", as_version=4)
    nbclient.execute(notebook)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []

    results = [output.data for output in outputs if "data" in output]
    assert "[gcd(6)]" in [result["text/plain"] for result in results]

    pictures = "".join(result.get("text/html", "") for result in results)
    assert "<iframe" in pictures
    assert pictures.count("<svg xmlns") >= 2
