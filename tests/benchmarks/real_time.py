"""Times the host against the emulator's wall clock. With a number of minutes, it then records for
that long in each format, with loose electrodes and with a build on every core."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import wall_clock
from conftest import SOURCE, info
from serving import served

CHANNELS = (1, 4, 18)
ROUNDS = 5


def snapshot(channels):
    with served("", wall_clock.board(channels)) as server:
        began = time.monotonic()
        assert len(server.ask("scope", {"channel": 1})[1]) == 16384
        return time.monotonic() - began


def print_row(name, cells):
    print(f"{name:<44}" + "".join(f"{cell:>8}" for cell in cells), flush=True)


def time_answers():
    print_row(f"Longest of {ROUNDS} in ms, with this many channels", CHANNELS)
    for trial in [*wall_clock.WAYS_OF_ASKING, snapshot]:
        worst = [max(trial(channels) for _ in range(ROUNDS)) for channels in CHANNELS]
        print_row(trial.__name__.replace("_", " "), [f"{1e3 * each:.1f}" for each in worst])
    for mishap in wall_clock.MISHAPS:
        lost = [wall_clock.frames_lost_to(mishap, channels) for channels in CHANNELS]
        print_row(f"frames lost to {mishap}", lost)


@contextlib.contextmanager
def competing_build():
    compile_once = f"c++ -std=c++20 -O2 -I'{SOURCE}/host/base/include' -S -o /dev/null "
    loop = f"while :; do {compile_once} '{SOURCE}/host/base/table.cpp' || exit; done"
    jobs = [
        subprocess.Popen(loop, shell=True, start_new_session=True) for _ in range(os.cpu_count())
    ]
    try:
        yield
        assert all(job.poll() is None for job in jobs)
    finally:
        for job in jobs:
            os.killpg(job.pid, signal.SIGKILL)
            job.wait()


def record(name, seconds):
    arguments = f"capture --rate 10000 --seconds {seconds} --markers --json --out {name}"
    began, megabytes = time.monotonic(), []
    board = wall_clock.board(18, wall_clock.LOOSE_ELECTRODES, SOURCE / "sim/scenarios/demo.toml")
    with wall_clock.running(arguments, board) as capture:
        for share in (0.1, 0.95):
            time.sleep(max(0, began + share * seconds - time.monotonic()))
            status = Path(f"/proc/{capture.pid}/status").read_text()
            megabytes.append(int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6)
        out, err = capture.communicate()
        assert capture.returncode == 0, err
    late_s, result = time.monotonic() - began - seconds, json.loads(out)
    files = list(Path().glob("z.*"))
    print(
        f"{name}: {result['rows']} rows, {result['lost_frames']} frames lost, done {late_s:.2f} s "
        f"after the board; {megabytes[0]:.1f} MB of memory, and later {megabytes[1]:.1f}; "
        f"{sum(file.stat().st_size for file in files) / 1e6:.0f} MB on disk; "
        f"it opens with {info(name)['rows']} rows",
        flush=True,
    )
    for file in files:
        file.unlink()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        time_answers()
        for file in Path().glob("z.*"):
            file.unlink()
        if len(sys.argv) > 1:
            with competing_build():
                for ending in ("sigmf-meta", "bdf", "csv"):
                    record(f"z.{ending}", round(60 * float(sys.argv[1])))
