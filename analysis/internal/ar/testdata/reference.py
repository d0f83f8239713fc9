"""Writes reference.json: a least-squares AR(6) fit and its spectrum, from SciPy."""
import json

import numpy as np
from scipy import linalg, signal

rng = np.random.default_rng(1)
x = np.round(20 + 5 * signal.lfilter([1], [1, -1.5, 0.8, -0.1], rng.normal(size=125)), 3).astype(np.float32)
centred = x.astype(float) - x.astype(float).mean()
past = np.column_stack([centred[6 - lag:-lag] for lag in range(1, 7)])
a, residual, _, _ = linalg.lstsq(past, centred[6:])
variance = residual / len(past)
_, response = signal.freqz([1], np.r_[1, -a], worN=np.pi * (np.arange(50) + 0.5) / 50)
with open("reference.json", "w") as out:
    json.dump({"x": [round(float(v), 3) for v in x], "coefficients": a.tolist(), "variance": variance,
               "spectrum": (variance * abs(response) ** 2).tolist()}, out)
