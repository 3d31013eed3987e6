"""Tests mbrx_ddc_axi against mbrx.Ddc and the tables of docs/core-axi.md.

Run it with Python. It stops at the first failure. MBRX_RTL_DIR points it at a copy of rtl/.
"""

import logging
import os
import random
import re
import sys
import tempfile
import warnings
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import cocotb
import mbrx
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, Timer, gather, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext import axi  # type: ignore[import-untyped]

SOURCE = Path(__file__).resolve().parents[3]
MANUAL = (SOURCE / "docs/core-axi.md").read_text()
BITS = {name: 1 << int(bit) for bit, name in re.findall(r"^\| (\d) \| `(\w+)`", MANUAL, re.M)}
RUN, COMMIT, CLEAR = BITS["RUN"], BITS["COMMIT"], BITS["CLEAR"]
OKAY, SLVERR = axi.AxiResp.OKAY, axi.AxiResp.SLVERR
CLOCK_NS = 10

# The smallest ratios leave the least room. The second build's frames are short, so it runs long.
PARAMETERS = ("CHANNELS", "OSCILLATORS", "ADC_BITS", "CIC_RATIO")
BUILDS = {(3, 3, 10, 35): "registers|commits|stall", (1, 1, 16, 12): "registers|stall|clears|loud"}

warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")


class Register(NamedTuple):
    name: str
    n: int
    after_reset: int
    largest: int | None


def documented(parameters: dict[str, int]) -> Iterator[tuple[int, Register]]:
    for row in re.findall(r"^\| `0x.*", MANUAL, re.M):
        address, count, name, reset, most = (cell.strip(" `") for cell in row.split("|")[1:6])
        for n in range(eval(count, {}, parameters)):
            largest = None if most == "read-only" else eval(most, {}, parameters)
            yield eval(address, {"n": n}), Register(name, n, eval(reset, {}, parameters), largest)


class Bench:
    """Drives the interfaces, and checks all that crosses them for as long as a test runs."""

    def __init__(self, dut: Any) -> None:
        self.dut, self.edge = dut, RisingEdge(dut.aclk)
        parameters = {name: int(getattr(dut, name).value) for name in PARAMETERS}
        self.registers = dict(documented(parameters))
        self.address = {(each.name, each.n): at for at, each in self.registers.items()}
        self.values = {at: each.after_reset for at, each in self.registers.items()}
        self.control = self.address["CONTROL", 0]
        self.model = mbrx.Ddc(*parameters.values())
        self.frame = self.model.frame_samples
        self.samples: list[int] = []  # taken, but not yet given to the model
        self.expected: deque[tuple[int, int, int, int]] = deque()
        self.received: list[tuple[int, int, int, int]] = []
        self.clocks = self.refusals = 0
        self.restless: list[Any] = []  # the channels that pause at random

    async def start(self) -> "Bench":
        dut = self.dut
        for name in ["s_axis", "m_axis", "s_axi"]:
            logging.getLogger(f"cocotb.{dut._name}.{name}").setLevel(logging.WARNING)
        # One clock of reset must undo both the unknown start and whatever the last test left.
        dut.aresetn.value = 0
        Clock(dut.aclk, CLOCK_NS, "ns", impl="gpi").start(start_high=False)
        await self.edge
        dut.aresetn.value = 1

        stream = axi.AxiStreamBus.from_prefix
        self.source = axi.AxiStreamSource(stream(dut, "s_axis"), dut.aclk, byte_lanes=1)
        self.sink = axi.AxiStreamSink(stream(dut, "m_axis"), dut.aclk, byte_lanes=1)
        self.host = axi.AxiLiteMaster(axi.AxiLiteBus.from_prefix(dut, "s_axi"), dut.aclk)
        writes, reads = self.host.write_if, self.host.read_if
        self.requests = [writes.aw_channel, writes.w_channel, reads.ar_channel]
        self.responses = [writes.b_channel, reads.r_channel]
        for channel in self.requests:
            channel.queue_occupancy_limit = -1  # none
        await Timer(1, "ns")
        for output in ["m_axis_tvalid", "s_axis_tready", "s_axi_bvalid", "s_axi_rvalid"]:
            assert getattr(dut, output).value == 0, f"{output} after reset"

        cocotb.start_soon(self.watch_inputs())
        cocotb.start_soon(self.check_envelopes())
        cocotb.start_soon(self.check_stable("m_axis_t", "data", "id", "user", "last"))
        cocotb.start_soon(self.check_stable("s_axi_b", "resp"))
        cocotb.start_soon(self.check_stable("s_axi_r", "resp", "data"))
        return self

    def pause_at_random(self, *channels: Any) -> None:
        for channel in self.restless:
            channel.pause = False
        self.restless = list(channels)

    async def watch_inputs(self) -> None:
        """Gives the model the samples and the writes in the order in which the RTL took them."""
        dut = self.dut
        while True:
            await self.edge
            self.clocks += 1
            if dut.s_axis_tvalid.value:
                if dut.s_axis_tready.value:
                    self.samples.append(int(dut.s_axis_tdata.value))
                else:
                    self.refusals += 1
            if dut.s_axi_awready.value and dut.s_axi_awaddr.value == self.control:
                self.obey(int(dut.s_axi_wdata.value) if dut.s_axi_wstrb.value[0] else 0)
            if self.restless:
                random.choice(self.restless).pause = random.random() < 0.3

    def obey(self, control: int) -> None:
        self.predict()
        old = self.model
        if control & CLEAR:
            self.model = mbrx.Ddc(old.channels, old.oscillators, old.adc_bits, old.cic_ratio)
            self.model.tune(tuning_words=old.tuning_words, sources=old.sources)
        if control & COMMIT:
            halves = zip(self.staged("TUNING_HIGH"), self.staged("TUNING_LOW"), strict=True)
            words = [high << 32 | low for high, low in halves]
            self.model.tune(tuning_words=words, sources=self.staged("SOURCE"))

    def staged(self, name: str) -> list[int]:
        return [self.values[at] for at, each in self.registers.items() if each.name == name]

    def predict(self) -> None:
        channels, spare = self.model.channels, 16 - self.model.adc_bits
        beats = b"".join(beat.to_bytes(2 * channels, "little") for beat in self.samples)
        self.samples.clear()
        codes = np.frombuffer(beats, "<i2").reshape(-1, channels) << spare >> spare
        words = self.model.process(codes).envelopes
        for at in np.ndindex(words.i.shape):
            i, q, saturated = (int(field[at]) for field in words)
            self.expected.append((at[1], i, q, saturated))

    async def check_envelopes(self) -> None:
        while True:
            packet = await self.sink.recv(compact=False)
            self.predict()
            assert len(packet.tdata) == self.model.channels, "tlast is misplaced"
            for data, channel, user in zip(packet.tdata, packet.tid, packet.tuser, strict=True):
                i, q = np.frombuffer(data.to_bytes(8, "little"), "<i4").tolist()
                self.received.append((channel, i, q, user))
                assert self.expected, "an envelope too many"
                assert self.received[-1] == self.expected.popleft(), f"beat {len(self.received)}"

    async def check_stable(self, prefix: str, *payload: str) -> None:
        valid, ready, *rest = (getattr(self.dut, prefix + s) for s in ["valid", "ready", *payload])
        while True:
            await RisingEdge(valid)
            await self.edge
            while valid.value:
                stalled, before = not ready.value, [signal.value for signal in [valid, *rest]]
                await self.edge
                after = [signal.value for signal in [valid, *rest]]
                assert not stalled or after == before, f"{prefix}* changed while stalled"

    async def read(self, address: int) -> tuple[int, int]:
        reply = await with_timeout(self.host.read(address, 4), 1000 * CLOCK_NS, "ns")
        return reply.resp, int.from_bytes(reply.data, "little")

    async def check_read(self, address: int) -> None:
        wanted = (OKAY, self.values[address]) if address in self.values else (SLVERR, 0)
        assert await self.read(address) == wanted, f"reading {address:#x}"

    async def write(self, address: int, value: int, strobes: int = 0b1111) -> None:
        """Uses the bare channels, to allow any strobes and noise in the other bytes."""
        mask = sum(0xFF << 8 * byte for byte in range(4) if strobes >> byte & 1)
        largest = self.registers[address].largest if address in self.registers else None
        allowed = largest is not None and value & mask <= largest
        aw, w, _ = self.requests
        aw.send_nowait(axi.axil_channels.AxiLiteAWTransaction(awaddr=address))
        w.send_nowait(axi.axil_channels.AxiLiteWTransaction(wdata=value, wstrb=strobes))
        reply = await with_timeout(self.responses[0].recv(), 1000 * CLOCK_NS, "ns")
        assert int(reply.bresp) == (OKAY if allowed else SLVERR), f"{value:#x} to {address:#x}"
        if allowed:
            merged = value & mask | self.values[address] & ~mask
            self.values[address] = merged & RUN if address == self.control else merged

    async def stage_at_random(self) -> None:
        for address, register in self.registers.items():
            if register.largest is not None and address != self.control:
                await self.write(address, random.randint(0, register.largest))

    def send_noise(self, samples: int) -> None:
        """Full scale, and in the lanes' spare bits too."""
        self.source.send_nowait([random.getrandbits(self.source.width) for _ in range(samples)])

    async def wait(self, clocks: int) -> None:
        await Timer(clocks * CLOCK_NS, "ns")

    async def finish(self, frames: int) -> None:
        await self.source.wait()
        await self.wait(self.frame * 3 // 2)
        self.predict()
        assert not self.expected, "envelopes are missing"
        assert len(self.received) == frames * self.model.channels
        assert any(i and q for _, i, q, _ in self.received)


@cocotb.test()
async def registers(dut: Any) -> None:
    bench = await Bench(dut).start()
    bench.pause_at_random(*bench.requests, *bench.responses)
    for address in bench.registers:
        await bench.check_read(address)

    for address, register in bench.registers.items():
        largest = register.largest or 0
        # CLEAR would read back for a while.
        for value in [RUN | COMMIT if address == bench.control else largest, largest + 1, 0]:
            await bench.write(address, value % 2**32)
            await bench.check_read(address)

    # Accesses queue up, and reads of one half of the map compete with writes to the other.
    settings = [at for at, each in bench.registers.items() if each.name != "CONTROL"]
    for _ in range(12):
        random.shuffle(settings)
        await gather(
            *(bench.check_read(at) for at in settings[::2]),
            *(
                bench.write(at, random.getrandbits(32), random.getrandbits(4))
                for at in settings[1::2]
            ),
        )

    # No response waits for its ready, and none is overwritten by the next.
    bench.pause_at_random()
    for channel in bench.responses:
        channel.pause = True
    await ClockCycles(dut.aclk, 3)
    accesses = [bench.write(0, 0), bench.write(bench.control, RUN), *map(bench.check_read, [0, 4])]
    tasks = [cocotb.start_soon(access) for access in accesses]
    await ClockCycles(dut.aclk, 20)
    assert dut.s_axi_bvalid.value and dut.s_axi_rvalid.value
    for channel in bench.responses:
        channel.pause = False
    await gather(*tasks)

    for value, strobes in [(0xFFFFFFFE, 0), (0, 0b1110), (0xFFFFFF00, 1), (0xFF, 0b1110)]:
        await bench.write(bench.control, value, strobes)
        await bench.check_read(bench.control)

    everywhere = range(0, 1 << len(dut.s_axi_awaddr), 4)
    for address in everywhere:
        if address not in bench.registers:
            await bench.write(address, 0)
    for address in everywhere:
        await bench.check_read(address)


@cocotb.test(timeout_time=200, timeout_unit="us")
async def commits(dut: Any) -> None:
    """Staged settings do nothing until a commit, which acts between two samples."""
    bench = await Bench(dut).start()
    bench.pause_at_random(*bench.requests, *bench.responses, bench.source, bench.sink)
    bench.send_noise(5 * bench.frame)
    await bench.wait(20)
    assert not bench.samples, "samples were taken before RUN"
    for control in [RUN, RUN | COMMIT, RUN, COMMIT, RUN, RUN | COMMIT]:
        await bench.stage_at_random()
        await bench.write(bench.control, control)
        assert dut.s_axis_tready.value == control & RUN
        await bench.wait(bench.frame // 4)
    await bench.finish(5)


@cocotb.test(timeout_time=200, timeout_unit="us")
async def stall(dut: Any) -> None:
    """The input runs flat out into a blocked output, and stops neither early nor late."""
    bench = await Bench(dut).start()
    channels = bench.model.channels
    held = 1 + 2 ** (4 * channels - 1).bit_length() // 2  # at the output, and in half the FIFO
    frames = held // channels + 4
    await bench.stage_at_random()
    await bench.write(bench.control, RUN | COMMIT)
    bench.sink.pause = True
    bench.send_noise(frames * bench.frame)

    for _ in range(held):
        await RisingEdge(dut.u_ddc.valid_o)
    assert dut.m_axis_tvalid.value and not bench.refusals
    await ClockCycles(dut.aclk, 2)
    assert not dut.s_axis_tready.value
    await bench.wait(2 * bench.frame)
    bench.pause_at_random(bench.sink)
    await bench.finish(frames)


@cocotb.test(timeout_time=200, timeout_unit="us")
async def clears(dut: Any) -> None:
    """A clear keeps every complete frame, whether it is still in the core or stalled."""
    bench = await Bench(dut).start()
    await bench.stage_at_random()
    await bench.write(bench.control, RUN | COMMIT)
    # The first clear comes just after a frame's last needed sample, and the second in mid-frame.
    for samples in [6 * bench.frame - 1, 5 * bench.frame + 100]:
        bench.send_noise(samples - bench.frame - 50)
        await bench.source.wait()
        bench.sink.pause = True
        bench.send_noise(bench.frame + 50)
        await bench.source.wait()
        await bench.write(bench.control, RUN | CLEAR)
        began = bench.clocks
        assert await bench.read(bench.control) == (OKAY, RUN | CLEAR)
        await bench.write(bench.control, 0, strobes=0)  # must not start the clear again
        await bench.wait(2 * bench.frame - (bench.clocks - began) - 10)
        assert await bench.read(bench.control) == (OKAY, RUN | CLEAR)
        await bench.wait(10)
        await bench.check_read(bench.control)
        bench.sink.pause = False

    # Samples that are offered during a clear wait for its end.
    bench.send_noise(6 * bench.frame + 100)
    await bench.stage_at_random()
    bench.refusals = 0
    await bench.write(bench.control, RUN | COMMIT | CLEAR)
    await bench.finish(6 + 5 + 6)
    assert bench.refusals == 2 * bench.frame


@cocotb.test(timeout_time=200, timeout_unit="us")
async def loud(dut: Any) -> None:
    """A full-scale step at 0 Hz saturates as it overshoots. No beat of it has to wait."""
    bench = await Bench(dut).start()
    await bench.write(bench.control, RUN)
    bench.source.send_nowait([1 << bench.model.adc_bits - 1] * 12 * bench.frame)
    await bench.source.wait()
    await bench.stage_at_random()
    await bench.write(bench.control, RUN | COMMIT)
    bench.send_noise(36 * bench.frame)
    await bench.finish(48)
    assert {saturated for *_, saturated in bench.received} == {0, 1}
    assert not bench.refusals


def main() -> None:
    rtl = Path(os.environ.get("MBRX_RTL_DIR", SOURCE / "rtl")).resolve()
    sources = [rtl / "axi/mbrx_ddc_axi.v", rtl / "common/mbrx_delay.v", *rtl.glob("dsp/*.v")]
    for values, tests in BUILDS.items():
        with tempfile.TemporaryDirectory() as folder:
            runner = get_runner("icarus")
            runner.build(
                sources=sources,
                includes=[rtl / "dsp"],
                hdl_toplevel="mbrx_ddc_axi",
                parameters=dict(zip(PARAMETERS, values, strict=True)),
                build_args=["-g2005"],
                build_dir=folder,
                timescale=("1ns", "1ns"),
            )
            results = runner.test(
                Path(__file__).stem,
                "mbrx_ddc_axi",
                test_filter=rf"\.({tests})$",
                seed=1,
                extra_env={
                    "COCOTB_MAX_FAILURES": "1",
                    "COCOTB_REWRITE_ASSERTION_FILES": "*_bench.py",
                },
            )
            if get_results(results) != (len(tests.split("|")), 0):
                sys.exit(f"mbrx_ddc_axi fails with {PARAMETERS} = {values}")


if __name__ == "__main__":
    main()
