"""Writes reference.json: scikit-learn's unmixing of the mixture in ica_test.go.

Symmetric FastICA with log cosh has the same fixed points as Picard-O.
Run it here: python3 reference.py
"""
import json

import numpy as np
from sklearn.decomposition import FastICA

state = 1


def uniform():
    global state
    state = state * 48271 % 2147483647
    return state / 2147483647 - 0.5


SOURCES, CHANNELS, SAMPLES = 6, 8, 4000
u = np.array([[uniform() for _ in range(SAMPLES)] for _ in range(SOURCES)])
u[::2] = -np.sign(u[::2]) * np.log(1 - 2 * abs(u[::2]))  # Laplace; the others stay uniform
mixing = np.array([[uniform() for _ in range(SOURCES)] for _ in range(CHANNELS)])
ica = FastICA(SOURCES, whiten="unit-variance", tol=1e-14, max_iter=2000, random_state=0)
ica.fit((mixing @ u).T)
maps = sorted((m * np.sign(m.max() + m.min()) for m in ica.mixing_.T), key=lambda m: -m @ m)
with open("reference.json", "w") as f:
    json.dump([m.round(7).tolist() for m in maps], f)
