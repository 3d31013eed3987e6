"""A cocotb bench that compares the core mbrx_ddc with its model mbrx.Ddc, in every bit.

It needs Icarus Verilog, cocotb 2 and the mbrx package, and builds in ./sim_build:

    python ddc_bench.py [RTL_FOLDER]

A copy of this file needs to be told the folder. With WAVES=1 in the environment it saves waveforms.
"""

import random
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import cocotb
import mbrx
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

# A small ratio makes frames short, and so the simulation quick.
CHANNELS, OSCILLATORS, ADC_BITS, CIC_RATIO = 2, 2, 14, 23
SAMPLE_RATE_HZ = 1e6
FREQUENCIES_HZ = [50e3, 123.4e3]
FRAMES = 25  # the filters delay by 22


def bus(words: Iterable[int], bits: int) -> int:
    """Packs words for a port, the first lowest."""
    return sum(int(word) % (1 << bits) << bits * n for n, word in enumerate(words))


async def drive(dut: Any, codes: Iterable[Iterable[int]]) -> None:
    for sample in codes:
        dut.adc_i.value = bus(sample, ADC_BITS)
        dut.valid_i.value = 1
        await RisingEdge(dut.clk_i)
        dut.valid_i.value = 0
        while random.random() < 0.1:  # gaps must change no result
            await RisingEdge(dut.clk_i)


@cocotb.test(timeout_time=1, timeout_unit="sec")
async def the_core_equals_its_model(dut: Any) -> None:
    model = mbrx.Ddc(CHANNELS, OSCILLATORS, ADC_BITS, CIC_RATIO, sample_rate_hz=SAMPLE_RATE_HZ)
    model.tune(FREQUENCIES_HZ, sources=[1, 0])

    # Each channel gets a loud tone on its oscillator's frequency.
    time_s = np.arange(FRAMES * model.frame_samples) / SAMPLE_RATE_HZ
    turns = np.outer(time_s, np.take(FREQUENCIES_HZ, model.sources))
    codes = np.round(0.9 * 2 ** (ADC_BITS - 1) * np.cos(2 * np.pi * turns + 0.5)).astype(int)
    expected = model.process(codes).envelopes  # beside .oscillators, .mixer, .cic and .fir1

    dut.tuning_i.value = bus(model.tuning_words, 48)
    dut.source_i.value = bus(model.sources, len(dut.source_i) // CHANNELS)
    dut.load_i.value = dut.phase_i.value = dut.valid_i.value = 0
    dut.rst_i.value = 1
    Clock(dut.clk_i, 1, "us", impl="gpi").start(start_high=False)
    await RisingEdge(dut.clk_i)
    dut.rst_i.value = 0
    cocotb.start_soon(drive(dut, codes))

    for frame, channel in np.ndindex(FRAMES, CHANNELS):
        await RisingEdge(dut.valid_o)  # it is never high for two clocks running
        await FallingEdge(dut.clk_i)
        got = [dut.i_o.value.to_signed(), dut.q_o.value.to_signed(), int(dut.saturated_o.value)]
        wanted = [int(words[frame, channel]) for words in expected]
        assert dut.channel_o.value == channel
        assert got == wanted, f"frame {frame}, channel {channel}: {got} is not the model's {wanted}"


def main() -> None:
    here = Path(__file__).resolve()
    rtl = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else here.parent.parent.parent / "rtl"
    if not (rtl / "dsp/mbrx_ddc.v").exists():
        sys.exit(f"{rtl} does not hold the core: give mbrx's rtl folder as the argument")
    runner = get_runner("icarus")
    runner.build(
        sources=[rtl / "common/mbrx_delay.v", *rtl.glob("dsp/*.v")],
        includes=[rtl / "dsp"],
        hdl_toplevel="mbrx_ddc",
        parameters={
            "CHANNELS": CHANNELS,
            "OSCILLATORS": OSCILLATORS,
            "ADC_BITS": ADC_BITS,
            "CIC_RATIO": CIC_RATIO,
        },
        timescale=("1ns", "1ns"),
        always=True,
    )
    # Left to itself, cocotb would spend seconds on rewriting NumPy's assertions too.
    only_here = {"COCOTB_REWRITE_ASSERTION_FILES": here.name}
    _, failures = get_results(runner.test(here.stem, "mbrx_ddc", extra_env=only_here))
    sys.exit(failures)


if __name__ == "__main__":
    main()
