import doctest
import re

import pytest

import bitstuff


def test_the_docstrings_examples_hold():
    finder, runner = doctest.DocTestFinder(), doctest.DocTestRunner()
    examples = doctest.DocTestFinder(recurse=False).find(bitstuff)
    for public in filter(callable, (getattr(bitstuff, name) for name in bitstuff.__all__)):
        examples += finder.find(public, module=False, globs=vars(bitstuff))
    for example in examples:
        runner.run(example)
    counts = runner.summarize()
    assert (counts.failed, counts.attempted >= 10) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_each_pages_python_runs_in_order(project, page):
    blocks = re.findall(r"```python\n(.*?)```", (project / page).read_text(), re.DOTALL)
    names = {}
    # A budget of evaluations has the same outcome on any machine.
    exec(re.sub(r'max_time="(\d)s"', r"max_evaluations=\g<1>000", "\n".join(blocks)), names)
    assert names["result"].lp_min > 0.42
