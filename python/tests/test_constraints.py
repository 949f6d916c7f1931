import itertools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

from bitstuff import Constraint, Violation

HARD_SQUARE_CAPACITY = 0.5878911618


@pytest.mark.parametrize(
    "keys",
    [
        {"forbidden": ["11", "1/1"], "alphabet": 2},
        {"forbidden": np.array(["11", "1/1"]), "alphabet": np.int64(2)},
        {"forbidden": {"[^0][1]"}, "symmetries": ["rotations"]},
        {"allowed": ("00", "01"), "symmetries": "rotations"},
    ],
)
def test_every_form_of_hard_square_is_one_constraint(keys):
    constraint = Constraint(**keys)
    assert {constraint, Constraint.named("hard-square")} == {constraint}
    assert (constraint.name, constraint.forbidden) == ("hard-square", ["1/1", "11"])
    assert constraint != Constraint.named("hard-square", dimension=3)


def test_wang_tiles_must_match_at_their_edges():
    # Each tile fits only the other beside it, and only itself below it.
    tiles = Constraint(wang_tiles=[("r", 1, "r", 2), ("b", 2, "b", 1)])
    assert (tiles.alphabet, tiles.count((3, 4))) == (2, 2)


def test_counts_are_the_published_ones(project):
    assert Constraint.named("hard-square", 3).count(3) == 70633
    assert Constraint.load(project / "configs/gallery/square-ice.toml").count(3, torus=True) == 148


def test_a_count_may_have_any_number_of_digits():
    before, last = 1, 2
    for _ in range(9999):
        before, last = last, before + last
    assert Constraint(["11"]).count((3, 10_000)) == last**3


@pytest.mark.parametrize("patterns", [["10.."], ["..01"], ["1/0/./.", ".1.1"], ["1|0|.|."]])
def test_a_pickle_keeps_the_centers_of_pictures(patterns):
    constraint = Constraint(patterns)
    copy = pickle.loads(pickle.dumps(constraint))
    for symbol in (0, 1):
        assert copy.count(3, outside=symbol) == constraint.count(3, outside=symbol)
    assert copy.count(3, outside=0) != Constraint(constraint.forbidden).count(3, outside=0)


def test_violations_agree_with_a_count_by_brute_force(kings):
    arrays = (np.reshape(cells, (3, 3)) for cells in itertools.product((0, 1), repeat=9))
    assert sum(not kings.violations(array) for array in arrays) == kings.count(3) == 35
    assert kings.violations([[0, 0, 0], [0, 1, 1]]) == [Violation((1, 1), "11")]
    assert len(kings.violations(np.ones((9, 9), dtype=bool), limit=4)) == 4


def test_capacity_is_bounded_from_above():
    found = Constraint.named("hard-square").capacity(1e4)
    assert HARD_SQUARE_CAPACITY < found.upper_bound < HARD_SQUARE_CAPACITY + 1e-5
    assert math.isclose(found.estimate, HARD_SQUARE_CAPACITY, abs_tol=1e-6)


def test_a_doubtful_constraint_gives_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="each layer obeys it alone") as caught:
        Constraint.named("rwim", dimension=3)
    assert Path(caught[0].filename) == Path(__file__)
