"""Writes reference.json: scikit-learn's shrinkage LDA on three unequal classes."""
import json

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

rng = np.random.default_rng(1)
y = np.repeat([0, 1, 2], [8, 12, 15])
x = np.round((rng.normal(size=(35, 6)) @ rng.normal(size=(6, 6)) + y[:, None]) * [1, 10, 100, 1, 1, 0.1], 4)
model = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=np.ones(3) / 3).fit(x, y)
with open("reference.json", "w") as out:
    json.dump({"x": x.tolist(), "y": y.tolist(), "weights": model.coef_.tolist(), "bias": (model.intercept_ + np.log(3)).tolist()}, out)
