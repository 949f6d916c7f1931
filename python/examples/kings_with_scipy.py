"""Finds the paper's coins for the kings constraint with SciPy, plots lp_min, and proves the bound.

It writes kings.png and kings.cert into the current folder.
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import bitstuff

kings = bitstuff.Constraint.named("kings")
lp = bitstuff.Lp(kings, neighbors=".###/##o.", r=4, s=5, t=1)


def loss(p: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
    """What SciPy minimizes, and its gradient."""
    return -lp.lp_min(p), -lp.gradient(p)


best = minimize(loss, lp.fair_coins, jac=True, bounds=[(0.01, 0.99)] * len(lp.contexts)).x
for context, coin in zip(lp.contexts, best, strict=True):
    print(f"p = {coin:.6f} in {context}")

axis = np.linspace(0.15, 0.45, 21)
first, second = np.meshgrid(axis, axis)
bounds = lp.lp_min_batch(np.column_stack([first.ravel(), second.ravel()]))

figure, axes = plt.subplots()
contours = axes.contourf(first, second, bounds.reshape(first.shape), levels=20)
figure.colorbar(contours, label="lp_min, in bits per cell")
axes.plot(*best, "r+")
axes.set(xlabel=f"p in {lp.contexts[0]}", ylabel=f"p in {lp.contexts[1]}")
figure.savefig("kings.png")

certificate = lp.certificate(best)
certificate.save("kings.cert")
print(certificate.verify())
