"""Makes the sample bogie's synthetic load histories: invented factors on its five unit cases."""

from pathlib import Path

import numpy as np

RATE = 25
"""Samples a second."""
HEADER = "Time (s),Vertical left,Vertical right,Lateral,Twist,Drive weight"
random = np.random.default_rng(9)


def vibration(time, hertz):
    """Noise in a band around a frequency, with a standard deviation of 1."""
    frequencies = np.fft.rfftfreq(len(time), 1 / RATE)
    band = np.exp(-(((frequencies - hertz) / (0.35 * hertz)) ** 2))
    noise = np.fft.irfft(band * np.fft.rfft(random.normal(size=len(time))), len(time))
    return noise / noise.std()


def write(name, seconds, roughness, curving):
    """`curving` lists (share of the section, lateral factor); the track twists where that changes."""
    time = np.arange(seconds * RATE) / RATE
    lateral = np.interp(time / seconds, *np.transpose(curving))
    bounce, roll = 0.035 * roughness * vibration(time, 1.3), 0.015 * roughness * vibration(time, 0.8)
    roll += 0.12 * lateral
    channels = [
        1 + bounce + roll,
        1 + bounce - roll,
        lateral + 0.07 * roughness * vibration(time, 2.0),
        np.clip(2 * np.gradient(lateral, time), -0.6, 0.6) + 0.08 * roughness * vibration(time, 1.0),
        1 + 0.2 * roughness * vibration(time, 3.0),
    ]
    path = Path(__file__).with_name(f"{name}-synthetic.csv")
    np.savetxt(path, np.column_stack([time, *channels]), "%.3f", ",", header=HEADER, comments="")


write("straight", 36, 1.0, [(0, 0), (1, 0)])
write("curves", 40, 1.2, [(0, 0), (0.15, 0.5), (0.35, 0.5), (0.65, -0.5), (0.85, -0.5), (1, 0)])
write("switches", 12, 1.8, [(0, 0), (0.15, 0.6), (0.4, 0.6), (0.6, -0.6), (0.85, -0.6), (1, 0)])
