"""Writes reference.json: db4 transforms from PyWavelets."""
import json

import numpy as np
import pywt

x = np.round(np.random.default_rng(1).normal(size=77), 3)
packets = [node.data for node in pywt.WaveletPacket(x, "db4", maxlevel=4).get_level(4, "freq")]
with open("reference.json", "w") as out:
    json.dump({"x": x.tolist(), "levels": [c.tolist() for c in pywt.wavedec(x, "db4", level=3)], "packets": [p.tolist() for p in packets]}, out)
