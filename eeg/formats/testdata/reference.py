"""Writes reference.json: what MNE reads from the recordings in PARADIGM_TESTDATA.

    PARADIGM_TESTDATA=... python3 reference.py > reference.json

It keeps a few figures of up to eight channels a file, and the mean and root
mean square of all the voltage channels together.
"""
import glob
import json
import os

import mne
import numpy as np

mne.set_log_level("ERROR")
os.chdir(os.environ["PARADIGM_TESTDATA"])
paths = glob.glob("formats/*/*.[eb]df") + glob.glob("formats/*/*.vhdr") + glob.glob("motor-imagery/*R06.edf")
paths.remove("formats/edf/line-ends-converted.edf")  # MNE reads it as noise, without complaint


def figure(x):
    return float(f"{x:.9g}")


def describe(path):
    raw = mne.io.read_raw(path, preload=True)
    rate, kinds = raw.info["sfreq"], raw.get_channel_types()
    volts = [c for c, kind in enumerate(kinds) if kind in ("eeg", "eog")]
    data = raw.get_data() * 1e6
    events = [[int(round(a["onset"] * rate)), a["description"]] for a in raw.annotations]
    if "stim" in kinds:
        is_bdf = path.endswith(".bdf")  # whose upper trigger lines idle high
        found = mne.find_events(raw, raw.ch_names[kinds.index("stim")], consecutive=True, shortest_event=1,
                                initial_event=not is_bdf, mask=0xFF if is_bdf else 0xFFFF, mask_type="and")
        events += [[int(sample), str(code)] for sample, _, code in found]
    return {
        "path": path, "rate": rate, "samples": int(raw.n_times), "channels": len(kinds), "voltages": len(volts),
        "mean": figure(data[volts].mean()), "rms": figure(np.sqrt((data[volts] ** 2).mean())),
        "probes": [
            {"channel": c, "name": raw.ch_names[c],
             "values": [figure(v) for v in (data[c, 0], data[c, raw.n_times // 2], data[c, -1], data[c].min(), data[c].max(), data[c].mean())]}
            for c in volts[:4] + volts[4:][-4:]
        ],
        "events": [{"sample": sample, "text": text} for sample, text in sorted(events, key=lambda e: e[0])],
    }


print("[\n" + ",\n".join(json.dumps(describe(path), ensure_ascii=False) for path in sorted(paths)) + "\n]")
