"""Writes reference.json: Welch's spectrum from SciPy."""
import json

import numpy as np
from scipy import signal

x = np.round(np.random.default_rng(1).normal(3, 1, size=100), 3)
with open("reference.json", "w") as out:
    json.dump({"x": x.tolist(), "power": signal.welch(x, 64, nperseg=32)[1].tolist()}, out)
