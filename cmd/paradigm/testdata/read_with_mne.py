"""Prints what MNE reads from a BDF: its length, each channel's sum in steps of 1/32 uV, and its events."""
import json
import sys

import mne
import numpy as np

raw = mne.io.read_raw_bdf(sys.argv[1], preload=True, verbose="error")
steps = np.rint(raw.get_data()[:-1] * 32e6)
events = mne.find_events(raw, shortest_event=1, verbose="error")
json.dump({"samples": int(raw.n_times), "sums": steps.sum(axis=1).tolist(), "events": events[:, [0, 2]].tolist()}, sys.stdout)
