"""The steps of `paradigm analyze --decoder wpd --permutations 0` on a flash session,
in MNE, SciPy, PyWavelets and scikit-learn, for bench/speed to time.

    pipeline.py RECORDING.bdf        prints the headline accuracy
    pipeline.py RECORDING.bdf read   only reads the file

It is written to be quick. It reads only the epochs, cleans at the same low rate and on
as many samples as Paradigm, and fits all 462 pairs at once in NumPy. ICA is FastICA,
since Debian has no Picard: it has the same contrast and the same cost an iteration.
It leaves out the controls, the cue response and the figures' data.
"""
import sys
import warnings

import mne
import numpy as np
import pywt
from scipy import signal, stats
from sklearn.decomposition import FastICA
from sklearn.model_selection import StratifiedKFold

KEPT = 10


def stage(name):
    print(name, file=sys.stderr, flush=True)


def cut(raw, events, picks, start, stop, rate):
    """Epochs in µV, trials x channels x samples, brought down to rate."""
    sfreq = raw.info["sfreq"]
    epochs = mne.Epochs(raw, events, tmin=start, tmax=stop - 1 / sfreq, picks=picks, baseline=None, preload=True)
    x = signal.resample_poly(epochs.get_data(), 1, round(sfreq / rate), axis=-1, padtype="reflect")
    return signal.detrend(x) * 1e6


def cleaning_matrix(x, eog):
    """The good channels, and the matrix that references them and removes artefacts."""
    levels = np.median(x.reshape(*x.shape[:2], -1, 64).std(-1), axis=(0, 2))
    good = np.flatnonzero((levels > np.median(levels) / 100) & (levels < 5 * np.median(levels)))
    average = np.eye(len(good)) - 1 / len(good)
    joined = average @ np.hstack(x[:, good])
    stage("Finding artefacts")
    ica = FastICA(int(np.sqrt(joined.shape[1] / 20)), whiten="unit-variance", whiten_solver="eigh", max_iter=100, random_state=0)
    sources = ica.fit_transform(joined.T.astype(np.float32)).T
    eyes = np.abs(np.corrcoef(sources, np.hstack(eog))[: len(sources), len(sources):]).max(1) > 0.5
    hz, power = signal.welch(sources, 128, nperseg=128)
    band = (hz >= 7) & (hz <= 45)
    muscle = np.polyfit(np.log(hz[band]), np.log(power[:, band]).T, 1)[0] > 0
    return good, (np.eye(len(good)) - ica.mixing_[:, eyes | muscle] @ ica.components_[eyes | muscle]) @ average


def features(x):
    """Pairs x trials x channels."""
    c = x[None]
    for _ in range(6):
        halves = np.stack(pywt.dwt(c, "db4"), 1)
        halves[1::2] = halves[1::2, ::-1].copy()  # into order of frequency
        c = halves.reshape(-1, *halves.shape[2:])
    c = c[np.r_[2:15, 35:64]]
    time = np.arange(c.shape[-1])
    centred, energy, step = time - time.mean(), (c**2).sum(-1), np.diff(c)
    all_ = [
        c.mean(-1), c.std(-1), np.sqrt(energy / len(time)), c @ centred / (centred @ centred), stats.kurtosis(c, -1), energy,
        stats.entropy(c**2, axis=-1), np.abs(step).mean(-1), ((step[..., :-1] < 0) & (step[..., 1:] > 0)).sum(-1),
        ((step[..., :-1] > 0) & (step[..., 1:] < 0)).sum(-1), c**2 @ time / time[-1] / energy,
    ]
    return np.stack(all_, 1).reshape(-1, *x.shape[:2])


class Candidates:
    """Sets of features, with all that needs no labels done once."""

    def __init__(self, values):
        self.values = values
        self.normal = stats.norm.ppf(stats.rankdata(values, axis=1) / (values.shape[1] + 1))
        unit = values - values.mean(1, keepdims=True)
        unit /= np.linalg.norm(unit, axis=1, keepdims=True) + 1e-100
        self.redundancy = np.maximum(np.abs(unit.transpose(0, 2, 1) @ unit), 1e-3)

    def pick(self, train, y):
        z = self.normal[:, train]
        z = z - z.mean(1, keepdims=True)
        contrast = y[train] - y[train].mean()
        explained = (contrast @ z) ** 2 / (contrast @ contrast) / (np.einsum("ptc,ptc->pc", z, z) + 1e-3)
        relevance, rows = -np.log1p(-explained) / 2, np.arange(len(z))
        picked, redundant = [relevance.argmax(1)], 0
        while len(picked) < KEPT:
            relevance[rows, picked[-1]] = -1
            redundant = redundant + self.redundancy[rows, picked[-1]]
            picked.append((relevance / redundant).argmax(1))
        return np.stack(picked, 1)

    def leads(self, train, test, y):
        """How far the right class leads, candidates x test trials."""
        x = np.take_along_axis(self.values, self.pick(train, y)[:, None], 2)
        (mean0, cov0), (mean1, cov1) = (ledoit_wolf(x[:, train[y[train] == label]]) for label in (0, 1))
        w = np.linalg.solve((cov0 + cov1) / 2, (mean1 - mean0).transpose(0, 2, 1))
        return ((x[:, test] - (mean0 + mean1) / 2) @ w)[..., 0] * (2 * y[test] - 1)

    def merits(self, train, y):
        folds = StratifiedKFold(5, shuffle=True, random_state=0).split(train, y[train])
        lead = np.hstack([self.leads(train[a], train[b], y) for a, b in folds])
        return (lead > 0).mean(1) + 1e-3 * (lead / (2 + np.abs(lead))).mean(1)


def ledoit_wolf(x):
    n, p = x.shape[1:]
    mean, sd = x.mean(1, keepdims=True), x.std(1, keepdims=True)
    sd[sd == 0] = 1
    z = (x - mean) / sd
    cov = z.transpose(0, 2, 1) @ z / n
    trace, squares = np.einsum("pii->p", cov), (cov**2).sum((1, 2))
    weight = np.clip((((z**2).sum(2) ** 2).mean(1) - squares) / n / (squares - trace**2 / p + 1e-30), 1e-6, 1)[:, None, None]
    return mean, ((1 - weight) * cov + weight * np.maximum(trace, 1)[:, None, None] / p * np.eye(p)) * sd * sd.transpose(0, 2, 1)


def headline(values, y):
    pairs, right = Candidates(values), 0
    for train, test in StratifiedKFold(6, shuffle=True, random_state=0).split(y, y):
        merits = pairs.merits(train, y)
        top = np.argsort(-merits)[:3]
        chosen = Candidates(np.hstack(values[top])[None])
        if merits[top[0]] > chosen.merits(train, y)[0]:
            chosen = Candidates(values[top[:1]])
        right += (chosen.leads(train, test, y) > 0).sum()
    return right / len(y)


def main(path, only_read):
    mne.set_log_level("ERROR")
    warnings.simplefilter("ignore")
    stage("Opening")
    raw = mne.io.read_raw_bdf(path, preload=only_read)
    if only_read:
        return
    sidecar = dict(delimiter="\t", names=True, dtype=None, encoding="utf-8")
    types = np.char.upper(np.genfromtxt(path.replace("eeg.bdf", "channels.tsv"), **sidecar)["type"])
    eeg, eog = np.flatnonzero(types == "EEG"), np.flatnonzero(np.char.endswith(types, "EOG"))
    rows = np.genfromtxt(path.replace("eeg.bdf", "events.tsv"), **sidecar)
    rows = rows[np.isin(rows["value"], (21, 22))]
    events = np.c_[rows["sample"], 0 * rows["value"], rows["value"]]

    stage("Checking channels")
    some = events[np.linspace(0, len(events) - 1, min(39, len(events))).astype(int)]
    long = mne.filter.notch_filter(cut(raw, some, np.r_[eeg, eog], -2, 8, 128), 128, 50, trans_bandwidth=4)
    long = mne.filter.filter_data(long, 128, 1, None)
    good, matrix = cleaning_matrix(long[:, : len(eeg)], long[:, len(eeg):])

    stage("Reading trials")
    x = matrix @ mne.filter.notch_filter(cut(raw, events, eeg[good], 0, 1.2, 256), 256, [50, 100], trans_bandwidth=4)
    swings = np.ptp(x, axis=-1)
    kept = (swings / np.median(swings, 0)).max(1) < 5

    stage("Decoding with wpd")
    print(f'{{"results": [{{"accuracy": {headline(features(x[kept]), events[kept, 2] - 21)}}}]}}')


main(sys.argv[1], sys.argv[2:] == ["read"])
