"""Writes reference.json: the eleven statistics, from NumPy and SciPy."""
import json

import numpy as np
from scipy import signal, stats

c = np.round(np.random.default_rng(1).normal(1, 2, size=11), 3)
time = np.arange(len(c))
values = [
    c.mean(), c.std(), np.sqrt(np.mean(c**2)), stats.linregress(time, c).slope, stats.kurtosis(c), np.sum(c**2), stats.entropy(c**2),
    np.abs(np.diff(c)).mean(), len(signal.argrelmin(c)[0]), len(signal.argrelmax(c)[0]), np.average(time / time[-1], weights=c**2),
]
with open("reference.json", "w") as out:
    json.dump({"coefficients": c.tolist(), "statistics": values}, out)
