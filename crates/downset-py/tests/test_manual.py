import doctest
from pathlib import Path

import pytest

import downset


@pytest.mark.parametrize(
    "name", ["Archive", "Downset", "Upset", "filter_dominated", "is_nondominated", "pareto_rank"]
)
def test_examples_in_docstrings(name):
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(getattr(downset, name), name, False, vars(downset)):
        runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0


def test_examples_in_the_manual():
    page = Path(__file__).parents[3] / "docs" / "python.md"
    text = page.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0
    assert failed == 0


def test_the_types_are_shipped():
    folder = Path(downset.__file__).parent
    assert (folder / "py.typed").exists()
    assert (folder / "_native.pyi").exists()
