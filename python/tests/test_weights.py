import math
import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import bitstuff
from bitstuff import Constraint


def test_a_pressure_is_proved_in_three_units():
    free = Constraint(weights={"0": 0.1, "1": Decimal("0.15")})
    result = bitstuff.search(free, side="both", max_patterns=300)
    theorem = result.verify()
    assert -2.00001 < theorem.lower_bound <= -2 <= theorem.upper_bound < -1.99999
    assert theorem.nats[0] < -2 * math.log(2) < theorem.nats[1]
    assert theorem.growth_constant[0] < Decimal("0.25") < theorem.growth_constant[1]
    assert "has pressure" in str(theorem) and "growth constant" in str(theorem)
    assert "Pressure at least" in result._repr_html_()
    assert theorem.constraint == free == pickle.loads(pickle.dumps(free))
    assert result.encoder.simulate(100_000).densities["1"] == pytest.approx(0.6, abs=1e-2)


def test_weights_are_part_of_a_constraint():
    gas = Constraint(["11", "1/1"], weights={"1": 2})
    assert gas == Constraint.named("hard-square", weights={"1.": 2.0})
    assert gas != Constraint.named("hard-square") == Constraint(["11", "1/1"], weights={"1": 1})
    assert (gas.weights, gas.name) == ({"1": 2.0}, None)
    for weight, cause in [(0, "forbidden"), (-1, "negative"), (math.inf, "not finite")]:
        with pytest.raises(bitstuff.InputError, match=cause):
            Constraint(weights={"1": weight})


def test_the_examples_encoders_lie_just_under_the_envelope(project):
    example = project / "python/examples/rate_against_density.py"
    check = "print(*(np.interp(densities, axis, envelope) - rates))"
    code = example.read_text() + check
    printed = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    slack = [float(word) for word in printed.stdout.splitlines()[-1].split()]
    assert len(slack) == 16 and all(-5e-4 < own < 1e-2 for own in slack)
    assert Path("rate_against_density.png").read_bytes().startswith(b"\x89PNG")
