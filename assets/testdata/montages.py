"""Writes montages.tsv: the directions of electrodes in MNE-Python's montages (BSD 3-clause)."""
from pathlib import Path

import mne
import numpy as np

with open(Path(__file__).with_name("montages.tsv"), "w") as out:
    for name in ["biosemi32", "biosemi64", "biosemi128", "easycap-M1", "standard_1005"]:
        places = mne.channels.make_standard_montage(name).get_positions()["ch_pos"]
        points = np.array(list(places.values()))
        if name == "standard_1005":
            # These lie on a real head. Turn it so that Fpz, T8, Oz and T7 are its equator.
            fpz, t8, oz, t7, cz = (places[n] for n in ["Fpz", "T8", "Oz", "T7", "Cz"])
            centre = (fpz + t8 + oz + t7) / 4
            points = np.linalg.solve(np.array([(t8 - t7) / 2, (fpz - oz) / 2, cz - centre]).T, (points - centre).T).T
        for label, point in zip(places, points):
            print(name, label, *(f"{x:.4f}" for x in point / np.linalg.norm(point)), sep="\t", file=out)
