"""Synthesises the built-in sounds into ../media. Needs NumPy and SciPy.

The syllables are a formant synthesis: a glottal pulse train and breath noise
through a cascade of resonators, plus a burst where the lips or the tongue release.
Each begins at its first sample, so that the trigger marks what is heard.
"""
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.io import wavfile

RATE = 48000
MEDIA = Path(__file__).parent.parent / "media"
random = np.random.RandomState(1)


def times(ms):
    return np.arange(RATE * ms // 1000) / RATE


def track(t, *points):
    """Joins (milliseconds, value) points with straight lines."""
    return np.interp(t * 1000, *zip(*points))


def resonate(x, hz, bandwidth):
    """A two-pole resonator with unit gain at 0 Hz, whose tuning may move."""
    r = np.exp(-np.pi * np.broadcast_to(bandwidth, x.shape) / RATE)
    b, c = 2 * r * np.cos(2 * np.pi * hz / RATE), -r * r
    y = np.zeros(len(x) + 2)
    for i, sample in enumerate(x):
        y[i + 2] = (1 - b[i] - c[i]) * sample + b[i] * y[i + 1] + c[i] * y[i]
    return y[2:]


def voice(pitch):
    """The slope of the air flow through a glottis that is open 60% of the time."""
    opening = np.cumsum(np.repeat(pitch, 8) / (8 * RATE)) % 1 / 0.6
    flow = np.where(opening < 1, opening**2 - opening**3, 0)
    return unit(signal.resample_poly(np.diff(flow, prepend=0), 1, 8))


def noise(t, low, high):
    band = signal.butter(3, [low, high], "bandpass", fs=RATE, output="sos")
    return unit(signal.sosfilt(band, random.standard_normal(len(t))))


def unit(x):
    return x / np.sqrt(np.mean(x**2))


def tract(source, formants):
    for hz, bandwidth in formants + [(3400, 200), (4400, 250), (5500, 400), (6500, 600)]:
        source = resonate(source, hz, bandwidth)
    return signal.sosfilt(signal.butter(6, 6000, fs=RATE, output="sos"), source)


def ba():
    """A weak, low burst; voicing within 5 ms; all formants rising into the vowel."""
    t = times(420)
    source = voice(track(t, (0, 112), (70, 126), (420, 98))) + 0.02 * noise(t, 500, 5000)
    source *= track(t, (0, 0), (3, 0.4), (12, 0.9), (60, 1), (290, 0.8), (400, 0), (420, 0))
    vowel = tract(source, [
        (track(t, (0, 200), (5, 350), (35, 730), (420, 740)), 85),
        (track(t, (0, 820), (40, 1150), (420, 1170)), 90),
        (track(t, (0, 2150), (45, 2500), (420, 2520)), 130),
    ])
    return unit(vowel) + 0.15 * noise(t, 100, 900) * np.exp(-t / 0.003)


def ku():
    """A compact burst near 1.5 kHz; 75 ms of breath; then a rounded back vowel."""
    t = times(420)
    formants = [
        (track(t, (0, 300), (90, 330), (420, 290)), track(t, (0, 300), (70, 300), (90, 65))),
        (track(t, (0, 1350), (100, 1050), (260, 860), (420, 800)), 90),
        (track(t, (0, 2150), (120, 2250), (420, 2280)), 130),
    ]
    source = voice(track(t, (75, 134), (150, 126), (420, 98))) + 0.02 * noise(t, 500, 5000)
    source *= track(t, (72, 0), (92, 0.9), (130, 1), (300, 0.8), (400, 0), (420, 0))
    breath = unit(tract(noise(t, 700, 6000), formants)) * track(t, (0, 0), (25, 0.16), (65, 0.13), (95, 0))
    release = np.exp(-t / 0.018) + 0.5 * (t > 0.012) * np.exp(-np.abs(t - 0.012) / 0.007)
    burst = (1.1 * noise(t, 1350, 1750) + 0.15 * noise(t, 3900, 4500)) * release
    return unit(tract(source, formants)) + breath + burst


def click():
    t = times(10)
    return 0.5 * np.sin(2 * np.pi * 2000 * t) * np.exp(-t / 0.0015) * track(t, (8, 1), (10, 0))


def tone():
    t = times(300)
    return 0.2 * np.sin(2 * np.pi * 660 * t) * track(t, (0, 0), (3, 1), (200, 1), (300, 0))


for name, sound in dict(ba=0.12 * unit(ba()), ku=0.12 * unit(ku()), click=click(), tone=tone(), silence=0 * times(1)).items():
    assert np.abs(sound).max() < 1
    wavfile.write(MEDIA / f"{name}.wav", RATE, np.round(sound * 32767).astype("<i2"))
