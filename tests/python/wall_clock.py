"""Trials on the emulator's wall clock. Tests judge their order, and the benchmark their times."""

import contextlib
import json
import re
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

from conftest import BUILD, SOURCE, start
from serving import served

LOG = Path("usb.log")


def board(channels, faults="", scenario="load.toml"):
    """Goes before a command, and begins a new log."""
    LOG.write_text("")
    Path("load.toml").write_text("channel = [{ number = 1, r_ohm = 100, x_ohm = -10 }]")
    settings = f"clock=wall,channels={channels},{faults}"
    return (
        f"LD_PRELOAD='{BUILD}/lib/libmbrx_usb_emulator.so' MBRX_SCENARIO='{scenario}' "
        f"MBRX_USB={settings} MBRX_USB_LOG={LOG}"
    )


def logged(pattern):
    deadline = time.monotonic() + 30
    while not (found := re.search(pattern, LOG.read_text())):
        assert time.monotonic() < deadline, LOG.read_text()
        time.sleep(0.002)
    return found


def current(state):
    """Waits for it to go "on" or "off", and returns when it did, by time.monotonic()."""
    found = logged(rf"current {state} at ([\d.]+) s(.*)\n")
    assert not found[2], found[0]  # the watchdog is no way of asking
    return float(found[1])


def python(arguments, prefix):
    command = ["bash", "-c", f"{prefix} exec '{sys.executable}' \"$@\"", "python", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def example(name, prefix):
    return python([SOURCE / "examples/python" / name], prefix)


@contextlib.contextmanager
def running(arguments, prefix):
    process = start(arguments, prefix)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


# Each way of asking returns how long the current stayed on after it.


def ctrl_c_with_a_stopped_reader(channels):
    with running("capture --rate 10000 --out -", board(channels)) as capture:
        current("on")
        time.sleep(0.4)  # for the pipe to fill
        asked = time.monotonic()
        capture.send_signal(signal.SIGINT)
        off = current("off")
        assert capture.wait(30) == 1
    return off - asked


def end_of_seconds_with_a_stopped_reader(channels):
    with running("capture --rate 10000 --seconds 0.5 --out -", board(channels)) as capture:
        on, off = current("on"), current("off")
        assert capture.poll() is None
        assert len(capture.stdout.readlines()) == 1 + 5000
        assert capture.wait(30) == 0
    return off - on - 0.5


def off_during_snapshots(channels):
    with served("", board(channels)) as server:
        done = threading.Event()

        def take_snapshots():
            while not done.is_set():
                answers.append(server.ask("scope", {"channel": 1})[0])

        answers = []
        pages = [threading.Thread(target=take_snapshots) for _ in range(4)]
        for page in pages:
            page.start()
        while not answers:
            time.sleep(0.01)
        asked = time.monotonic()
        status = server.ask("off", {})[0]
        done.set()
        for page in pages:
            page.join()
        assert status == 200 and set(answers) == {200}
        assert server.state()["lost_frames"] == 0
        return current("off") - asked


def off_among_slow_clients(channels):
    """More than the server keeps. None is ever answered, and they are there until it has ended."""
    with contextlib.ExitStack() as stack, served("", board(channels)) as server:
        clients = []
        for _ in range(250):
            clients.append(
                stack.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            )
            clients[-1].sendall(b"GET /api/state HT")
        asked = time.monotonic()
        assert server.ask("off", {})[0] == 200
        assert not select.select(clients[100:], [], [], 0)[0], "off waited for them to be dropped"
        return current("off") - asked


def ctrl_c_to_the_server(channels):
    with served("", board(channels)) as server:
        server.ask("record", {"name": f"{time.monotonic_ns()}.bdf", "rate_hz": 10000})
        server.wait_until(lambda state: state["recording"]["seconds"] > 0.1)
        asked = time.monotonic()
    return current("off") - asked


def stop_in_python(channels):
    asked = python(
        [
            "-c",
            "import mbrx, time\n"
            "with mbrx.Device() as device:\n"
            "    device.start(10000, record='python.csv', force=True)\n"
            "    time.sleep(0.5)\n"
            "    print(time.monotonic())\n"
            "    device.stop()",
        ],
        board(channels),
    )
    return current("off") - float(asked)


WAYS_OF_ASKING = [
    ctrl_c_with_a_stopped_reader,
    end_of_seconds_with_a_stopped_reader,
    off_during_snapshots,
    off_among_slow_clients,
    ctrl_c_to_the_server,
    stop_in_python,
]

MISHAPS = {
    "a pause of 0.5 s": "",
    "a failed write": "write_fail_at=50000",
    "20 ms of failed reads": "fail_at=50000,fail_ms=20",
}


def frames_lost_to(mishap, channels):
    arguments = "capture --rate 10000 --seconds 1 --json --force --out z.sigmf-meta"
    with running(arguments, board(channels, MISHAPS[mishap])) as capture:
        current("on")
        if MISHAPS[mishap]:
            logged("fail for")
        else:
            capture.send_signal(signal.SIGSTOP)
            time.sleep(0.5)
            capture.send_signal(signal.SIGCONT)
        out, err = capture.communicate(timeout=60)
        assert capture.returncode == 0, err
    result = json.loads(out)
    assert result["rows"] + result["lost_frames"] == 10000
    return result["lost_frames"]


LOOSE_ELECTRODES = "clip_hz=50,marker_hz=1000"
