"""Writes reference.json: one signal, filtered by MNE and resampled by SciPy."""
import json

import mne
import numpy as np
from scipy import signal

x = np.round(np.random.default_rng(1).normal(size=160), 3)


def mirrored(low, high, **options):
    taps = mne.filter.create_filter(None, 160, low, high, verbose=False, **options)
    return np.convolve(np.pad(x, len(taps) // 2, "reflect"), taps, "valid")


def resampled(up, down):
    return signal.resample_poly(x, up, down, padtype="reflect")


cases = {
    "band": mirrored(8, 13), "low": mirrored(None, 40), "high": mirrored(1, None),
    "notch": mirrored(52.25, 47.75, l_trans_bandwidth=2, h_trans_bandwidth=2),
    "decimate": resampled(1, 8), "down": resampled(4, 5), "up": resampled(8, 5), "detrend": signal.detrend(x),
}
with open("reference.json", "w") as out:
    json.dump({"x": x.tolist(), **{name: np.round(y, 6).tolist() for name, y in cases.items()}}, out)
