"""The spectrum of the oscillator's own words."""

import math

import numpy as np

from .page import panels, write_plot
from .sources import simulate

CLOCK_HZ = 60_000_000
POINTS = 300


def make() -> None:
    for axes, hertz in zip(panels(2), (49_000, 50_000), strict=True):
        # A whole period needs no window.
        period = CLOCK_HZ // math.gcd(CLOCK_HZ, hertz)
        clocks = simulate("nco_words", TUNING=round(hertz * 2**48 / CLOCK_HZ), SAMPLES=period)
        spectrum = np.abs(np.fft.rfft([int(clock["cos_o"]) for clock in clocks]))[:-1]
        dbc = 20 * np.log10(spectrum / spectrum.max() + 1e-12)

        megahertz = np.linspace(0, CLOCK_HZ / 2e6, POINTS, endpoint=False)
        axes.plot(megahertz, dbc.reshape(POINTS, -1).max(axis=1), drawstyle="steps-post")
        axes.set(ylabel="dBc", ylim=(-180, 5), xlim=(-0.3, CLOCK_HZ / 2e6))
        axes.set_title(f"{hertz // 1000} kHz, which repeats after {period} samples")
    axes.set_xlabel("MHz")
    write_plot("nco")
