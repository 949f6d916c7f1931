import itertools

import numpy as np
import pytest

import bitstuff
from bitstuff import Constraint, InputError


@pytest.mark.parametrize(
    ("array", "picture"),
    [
        (np.array([1, -1, 2]), "1.2"),
        ([[1, -1], [-1, 10]], "1./.a"),
        (np.ones((2, 1, 2), dtype=bool), "11|11"),
        (np.array([[[[1]]], [[[0]]]], dtype=np.float32), "1||0"),
    ],
)
def test_an_array_is_its_picture(array, picture):
    assert Constraint([array], alphabet=11) == Constraint([picture], alphabet=11)


def test_arrays_stand_wherever_a_pattern_does():
    pair, column = np.array([[1, 1]]), np.array([[1], [1]])
    assert Constraint(np.stack([pair, 1 - pair])) == Constraint(["11", "00"])
    solid = Constraint([pair[np.newaxis]], symmetries=iter(["rotations"]))
    assert solid == Constraint.named("hard-square", dimension=3)
    assert Constraint(allowed=[(0, 0), (0, 1), "10"]) == Constraint(["11"])
    rule = {"phases": [(0, 0), (1, 1)], "forbidden": [column]}
    assert Constraint([pair], period=(2, 2), at=[rule]) == Constraint.named("hard-honeycomb")
    assert Constraint.named("kings", weights=[(np.array([1]), 2)]).weights == {"1": 2}
    encoder = bitstuff.Encoder(Constraint([pair]), ".#/#o", p=0.3, also_forbidden=[column])
    assert encoder.also_forbidden == ["1/1"]


@pytest.mark.parametrize(("shape", "alphabet"), [((2, 2), 3), ((3, 2), 2), ((3,), 2)])
def test_where_counts_the_arrays_whose_blocks_all_pass(shape, alphabet):
    def is_allowed(block):
        return block.sum() + block.flat[0] <= 2

    def is_legal(symbols):
        blocks = np.lib.stride_tricks.sliding_window_view(np.reshape(symbols, (3, 3)), sides)
        return all(is_allowed(block) for block in blocks.reshape(-1, *sides))

    sides = (1, *shape)[-2:]
    legal = sum(map(is_legal, itertools.product(range(alphabet), repeat=9)))
    assert Constraint.where(is_allowed, shape, alphabet).count(3) == legal


def test_where_takes_a_shape_that_forbids_too_many_blocks_to_list():
    sparse = Constraint.where(lambda block: block.sum() <= 1, shape=4, title="sparse")
    assert (str(sparse), sparse.count(4)) == ("sparse", 17)
    with pytest.raises(InputError, match="`symmetries`"):
        Constraint.where(lambda block: block[0, 0] == 0, shape=4, symmetries=["rotations"])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Constraint(np.ones((2, 2))), r"\[array\]"),
        (lambda: Constraint([[1, -2]]), "-1 for any"),
        (lambda: Constraint([[1, 0.5]]), "-1 for any"),
        (lambda: Constraint([[1, 2]]), "alphabet"),
        (lambda: Constraint([[[1, 1], [1]]]), "one length"),
        (lambda: Constraint([[]]), "axes"),
        (lambda: Constraint(weights=[("1", 2), ([1], 3)]), "twice"),
        (lambda: Constraint.where(lambda block: True, shape=(5, 5)), r"2\^25"),
        (lambda: Constraint.where(lambda block: block > 0, shape=2), "True or False"),
        (lambda: Constraint.where(lambda block: None, shape=2), "True or False"),
        (lambda: Constraint.where(lambda block: False, shape=2), "no block"),
    ],
)
def test_a_bad_pattern_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
