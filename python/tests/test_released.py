"""The names of release 379a85d. A test here may be added to, and never edited."""

import dataclasses
import inspect
import operator

import pytest

import bitstuff


def constraint_as_released(
    forbidden=None,
    alphabet=None,
    *,
    allowed=None,
    symmetries=None,
    wang_tiles=None,
    dimension=None,
    tile=None,
):
    pass


def search_as_released(
    constraint,
    *,
    side=None,
    max_time=None,
    max_evaluations=None,
    max_patterns=None,
    method=None,
    seed=None,
    grow=None,
    upper=None,
    out=None,
    restart=False,
    progress=None,
    threads=None,
    max_memory=None,
    **keys,
):
    pass


# Each function has the parameters and the defaults that the release had.
CALLS = {
    "Certificate.load": lambda path: None,
    "Certificate.save": lambda path: None,
    "Certificate.verify": lambda: None,
    "Constraint": constraint_as_released,
    "Constraint.named": lambda name, dimension=2: None,
    "Constraint.load": lambda path: None,
    "Constraint.count": lambda size, *, torus=False, outside=None: None,
    "Constraint.capacity": lambda max_states=1000000: None,
    "Constraint.violations": lambda array, limit=10000: None,
    "Encoder": lambda constraint, neighbors, p=None, *, coins=None, **keys: None,
    "Encoder.load": lambda path: None,
    "Encoder.save": lambda path: None,
    "Encoder.encode": lambda data, width: None,
    "Encoder.decode": lambda array: None,
    "Encoder.simulate": lambda cells=50000000, seed=0: None,
    "Encoder.bound": lambda *, min_only=False, once=False, threads=None, max_memory=None, **keys: (
        None
    ),
    "Lp": lambda constraint, neighbors, *, once=False, threads=None, max_memory=None, **keys: None,
    "Lp.lp_min": lambda p: None,
    "Lp.lp_max": lambda p: None,
    "Lp.gradient": lambda p: None,
    "Lp.lp_min_batch": lambda batch: None,
    "Lp.encoder": lambda p: None,
    "Lp.certificate": lambda p: None,
    "Result.verify": lambda: None,
    "search": search_as_released,
    "verify": lambda *certificates: None,
}

ATTRIBUTES = {
    "Bound": ["lp_min", "lp_max", "estimated_error", "patterns", "certificate"],
    "Capacity": ["upper_bound", "method", "estimate", "spread"],
    "Constraint": ["alphabet", "dimension", "forbidden", "name"],
    "Encoder": [
        "constraint",
        "scan",
        "neighbors",
        "classes",
        "also_forbidden",
        "coin_count",
        "contexts",
        "p",
    ],
    "Lp": ["contexts", "fair_coins", "patterns"],
    "Progress": ["lp_min", "upper_bound", "evaluations", "seconds"],
    "Result": [
        "constraint",
        "lp_min",
        "lp_max",
        "upper_bound",
        "status",
        "evaluations",
        "seconds",
        "patterns",
        "encoder",
        "certificate",
        "upper_certificate",
    ],
    "Simulation": ["rate", "standard_error", "cells"],
    "Theorem": ["constraint", "lower_bound", "upper_bound"],
    "Violation": ["corner", "pattern"],
}


@pytest.mark.parametrize("name", CALLS)
def test_each_call_takes_what_it_took(name):
    released = inspect.signature(CALLS[name]).parameters
    today = dict(inspect.signature(operator.attrgetter(name)(bitstuff)).parameters)
    today.pop("self", None)
    for place, old in enumerate(released.values()):
        new = today.pop(old.name)
        assert (new.kind, new.default) == (old.kind, old.default)
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert place == _positions(name).index(old.name)
    assert all(added.default is not added.empty for added in today.values())


def _positions(name):
    parameters = inspect.signature(operator.attrgetter(name)(bitstuff)).parameters
    return [own for own in parameters if own != "self"]


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_each_class_has_its_attributes(name):
    kind = getattr(bitstuff, name)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    assert set(ATTRIBUTES[name]) <= {*dir(kind), *(field.name for field in fields)}


def test_the_exceptions_and_the_constants():
    assert issubclass(bitstuff.InputError, ValueError)
    assert issubclass(bitstuff.RejectedError, bitstuff.InputError)
    assert issubclass(bitstuff.FailedError, RuntimeError)
    assert isinstance(bitstuff.HAS_HIGHS, bool) and isinstance(bitstuff.__version__, str)
    assert {name.split(".")[0] for name in [*CALLS, *ATTRIBUTES]} <= set(bitstuff.__all__)
