"""Writes reference.json: the outermost CSP filters of two classes from MNE, and of four from SciPy."""
import json

import numpy as np
from mne.decoding import CSP
from scipy.linalg import eigh

rng = np.random.default_rng(1)
channels, mixing = 8, rng.normal(size=(8, 8))
y = np.arange(40) % 4
gains = np.exp(0.4 * rng.normal(size=(4, channels)))
x = np.array([mixing @ (gains[k][:, None] * rng.normal(size=(channels, 200))) for k in y])
x -= x.mean(axis=2, keepdims=True)
covariances = [np.cov(np.hstack(list(x[y == k]))) for k in range(4)]
two = CSP(n_components=2, component_order="alternate").fit(x[y < 2], y[y < 2]).filters_[:2]
four = [eigh(c, sum(covariances))[1][:, end] for c in covariances for end in (-1, 0)]
with open("reference.json", "w") as out:
    json.dump({"covariances": np.ravel(covariances).tolist(), "two": two.tolist(), "four": np.array(four).tolist()}, out)
