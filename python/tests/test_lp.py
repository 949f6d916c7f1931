import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import highspy
import numpy as np
import pytest

import bitstuff
from bitstuff import Constraint, Lp

PAPER_COINS = [0.258132, 0.312231]
PAPER_LP_MIN = 0.42430953
PAPER_LP_MAX = 0.42442765


def test_the_papers_running_example_is_met_and_proved(paper_lp):
    assert (len(paper_lp.contexts), paper_lp.patterns) == (2, 122)
    lp_min = paper_lp.lp_min(PAPER_COINS)
    assert lp_min == pytest.approx(PAPER_LP_MIN, abs=1e-7)
    assert paper_lp.lp_max(PAPER_COINS) == pytest.approx(PAPER_LP_MAX, abs=2e-7)
    assert paper_lp.certificate(PAPER_COINS).verify().lower_bound == Decimal(repr(lp_min))


def test_a_batch_has_the_bits_of_single_calls_on_any_threads(kings, paper_lp):
    batch = np.random.default_rng(1).uniform(0.1, 0.6, (7, 2))
    alone = [paper_lp.lp_min(p) for p in batch]
    for threads in (1, 3):
        lp = Lp(kings, ".###/##o.", r=4, s=5, t=1, threads=threads)
        assert lp.lp_min_batch(batch).tolist() == alone
    assert paper_lp.lp_min_batch([]).shape == (0,)


@pytest.mark.parametrize(
    ("constraint", "neighbors", "keys"),
    [
        (Constraint.named("kings"), ".###/##o.", {"r": 4, "s": 5}),
        (Constraint.named("hard-square"), ".##/#o.", {"strip": 5}),
        (Constraint(["22", "2/1"], 3), ".#/#o", {"strip": 3}),
        (Constraint(["[23][23]", "3/2"], 4), ".#/#o", {"strip": 3, "classes": ["01", "2", "3"]}),
    ],
)
def test_the_gradient_agrees_with_finite_differences(constraint, neighbors, keys):
    lp = Lp(constraint, neighbors, **keys)
    generator = np.random.default_rng(2)
    p = generator.uniform(0.15, 0.6, lp.fair_coins.shape)
    steps = 1e-3 * np.eye(p.size)
    rises = lp.lp_min_batch(p.ravel() + steps) - lp.lp_min_batch(p.ravel() - steps)
    differences = rises.reshape(p.shape) / 2e-3
    assert np.abs(differences).max() > 0.02
    assert lp.gradient(p) == pytest.approx(differences, abs=1e-3)


def test_coins_at_the_ends_have_a_finite_gradient_that_points_inward(paper_lp):
    assert paper_lp.lp_min([0, 0]) == 0
    assert 0 < paper_lp.gradient([0.3, 0])[1] < 100


def test_any_coins_give_an_encoder_with_the_same_bound():
    lp = Lp(Constraint(["22", "2/1"], 3), ".#/#o", strip=3)
    p = np.random.default_rng(3).uniform(0.2, 1, lp.fair_coins.shape)
    encoder = pickle.loads(pickle.dumps(lp.encoder(p)))
    assert encoder.contexts == lp.contexts
    assert encoder.p.sum(axis=1) == pytest.approx(1)
    bound = encoder.bound()
    assert bound.lp_min == pytest.approx(lp.lp_min(p), abs=2e-7)
    assert bound.lp_min == pytest.approx(pickle.loads(pickle.dumps(lp)).lp_min(encoder.p), abs=2e-7)
    simulated = encoder.simulate(2e6)
    slack = 5 * simulated.standard_error
    assert bound.lp_min - slack < simulated.rate < bound.lp_max + slack


def test_an_exported_lp_has_the_same_optimum_in_a_fresh_highs(project, command):
    encoder = project / "tests/reference/rwim.toml"
    assert command("bound", encoder, "--min-only", "--export", "x.mps")["lp_max"] is None
    model = highspy.Highs()
    assert model.readModel("x.mps") == model.run() == highspy.HighsStatus.kOk
    assert model.getObjectiveValue() == pytest.approx(0.513658433, abs=1e-7)


def test_scipy_finds_the_papers_coins_in_the_example(project):
    example = project / "python/examples/kings_with_scipy.py"
    printed = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True)
    coins = [float(line.split()[2]) for line in printed.stdout.splitlines()[:2]]
    assert coins == pytest.approx(PAPER_COINS, abs=5e-4)
    assert float(bitstuff.verify("kings.cert").lower_bound) == pytest.approx(PAPER_LP_MIN, abs=2e-7)
    assert Path("kings.png").read_bytes().startswith(b"\x89PNG")
