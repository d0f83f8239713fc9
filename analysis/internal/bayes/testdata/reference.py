"""Writes reference.json: one-against-rest log-likelihood ratios from scikit-learn's GaussianNB."""
import json

import numpy as np
from sklearn.naive_bayes import GaussianNB

rng = np.random.default_rng(1)
y = np.arange(26) % 3
x = np.round(rng.normal(size=(26, 4)) * (1 + y[:, None] / 2) + y[:, None] + 100, 3)
logs = [GaussianNB(priors=[0.5, 0.5]).fit(x, y == k).predict_log_proba(x) for k in range(3)]
with open("reference.json", "w") as out:
    json.dump({"features": x.T.tolist(), "labels": y.tolist(), "evidence": [(p[:, 1] - p[:, 0]).tolist() for p in logs]}, out)
