"""Sweeps the weight of a 1 for hard-square, and plots each encoder's rate against its density.

A source with the rate R and the density D of 1s has R + D·log2(weight) at most the pressure. So
each proved upper bound is a line that no encoder passes, and their envelope bounds them all.

It writes rate_against_density.png into the current folder.
"""

import matplotlib.pyplot as plt
import numpy as np

import bitstuff

axis = np.linspace(0, 0.5, 501)
envelope = np.full(axis.shape, np.inf)
densities, rates = [], []

for power in np.arange(-6, 1.6, 0.5):
    weight = float(2**power)
    gas = bitstuff.Constraint.named("hard-square", weights={"1": weight})
    result = bitstuff.search(gas, side="both", max_patterns=1000, tolerance=1e-5)
    at_most = result.verify().upper_bound
    assert result.encoder is not None and at_most is not None
    envelope = np.minimum(envelope, float(at_most) - axis * power)

    simulation = result.encoder.simulate(cells=2_000_000)
    densities.append(simulation.densities["1"])
    rates.append(simulation.rate)
    print(f"weight {weight:.4f}: rate {rates[-1]:.4f} at density {densities[-1]:.4f}")

figure, axes = plt.subplots()
axes.plot(axis, envelope, "--", label="proved: no encoder is above this")
axes.plot(densities, rates, "o", label="encoders, simulated")
axes.set(xlabel="density of 1s", ylabel="rate, in bits per cell", xlim=(0, 0.35), ylim=(0, 0.62))
axes.legend()
figure.savefig("rate_against_density.png")
