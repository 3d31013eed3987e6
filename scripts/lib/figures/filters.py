"""The filters' responses, from the CIC's theory and the generated coefficients."""

import numpy as np
from numpy.typing import NDArray

from .page import panels, write_plot
from .sources import fir

Array = NDArray[np.float64]


def responses(frequency: Array, cic_ratio: int) -> dict[str, Array]:
    """In dB from each stage's gain at 0 Hz, for frequencies in units of the output rate."""
    first, second = fir(1), fir(2)
    cic_rate = first.decimation * second.decimation
    gains = {
        "CIC": (np.sinc(frequency / cic_rate) / np.sinc(frequency / cic_rate / cic_ratio)) ** 4
    }
    for name, each, rate in (
        ("First FIR", first, cic_rate),
        ("Second FIR", second, second.decimation),
    ):
        gains[name] = np.polyval(each.taps, np.exp(2j * np.pi * frequency / rate)) / sum(each.taps)
    return {name: 20 * np.log10(np.abs(gain) + 1e-12) for name, gain in gains.items()}


def make() -> None:
    stages, whole, ripple = panels(3)
    frequency = np.linspace(0, 25, 1500)
    for name, response in responses(frequency, 300).items():
        stages.plot(frequency, response, label=name)
    stages.set(title="Each stage", ylabel="dB", ylim=(-160, 10))

    # The peaks of 16 points each, since the lobes are narrower than a pixel.
    frequency = np.linspace(0, 25, 16 * 1000)
    total = np.sum(list(responses(frequency, 300).values()), axis=0)
    whole.plot(frequency[8::16], total.reshape(-1, 16).max(axis=1), "k")
    for alias in range(1, 26):
        label = "Aliases into the pass band" if alias == 1 else None
        whole.axvspan(alias - 0.4, alias + 0.4, color="#fdeee0", linewidth=0, label=label)
    whole.set(title="All three", ylabel="dB", ylim=(-200, 10), xlim=(0, 25))
    whole.legend(loc="upper right")

    frequency = np.linspace(0, 0.4, 300)
    for ratio in 12, 50, 300:
        total = np.sum(list(responses(frequency, ratio).values()), axis=0)
        ripple.plot(frequency, 1000 * total, label=f"CIC_RATIO = {ratio}")
    ripple.set(title="Pass band", ylabel="0.001 dB")
    for axes in stages, ripple:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    ripple.figure.supxlabel("Offset from the carrier, in units of the output rate", size="medium")
    write_plot("filters")
