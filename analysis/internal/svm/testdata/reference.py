"""Writes reference.json: margins of SVC with each kernel, and Platt scaling, from scikit-learn."""
import json

import numpy as np
from sklearn.calibration import _sigmoid_calibration
from sklearn.svm import SVC

rng = np.random.default_rng(1)
# Points 0-24 are positive, 25-59 negative, and the rest are new.
y = np.r_[np.ones(25), -np.ones(35)]
x = rng.normal(size=(70, 4))
x[:25] = 0.7 * x[:25] + 0.6
x = np.round(x, 3)
settings = {"linear": dict(kernel="poly", degree=1), "polynomial": dict(kernel="poly", degree=3, coef0=1), "rbf": dict(kernel="rbf")}
margins = {name: SVC(C=1, gamma=1 / 4, class_weight="balanced", tol=1e-8, **s).fit(x[:60], y).decision_function(x).tolist()
           for name, s in settings.items()}
a, b = _sigmoid_calibration(np.array(margins["linear"][:50]), y[:50])
with open("reference.json", "w") as out:
    json.dump({"x": x.tolist(), "margins": margins, "platt": {"slope": -a, "offset": -b}}, out)
