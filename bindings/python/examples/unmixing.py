"""Recovers the shares of known materials in noisy spectra: convex ones, and then ones of any brightness."""

import minnorm
import numpy as np

rng = np.random.default_rng(0)
bands = np.linspace(0, 1, 200)
materials = np.array([np.exp(-((bands - peak) / 0.15) ** 2) for peak in (0.1, 0.35, 0.6, 0.9)])
shares = rng.dirichlet([0.5] * len(materials), 10_000)
pixels = rng.normal(shares @ materials, 0.01)

found = minnorm.project(materials, pixels, weights=True).dense_weights()
print(f"shares that sum to one: off by at most {abs(found - shares).max():.3f}")

brightness = rng.uniform(0.5, 2, (len(pixels), 1))
amounts = minnorm.project_cone(materials, brightness * pixels).dense_weights()
print(f"under uneven light: off by at most {abs(amounts / brightness - shares).max():.3f}")
assert np.allclose(found, shares, atol=0.02) and np.allclose(amounts / brightness, shares, atol=0.02)
