"""Records half a second, and opens the recording. The argument is a scenario, or "ftdi"."""

import sys

import mbrx

source = sys.argv[1]
with mbrx.Device("ftdi") if source == "ftdi" else mbrx.Device("model", scenario=source) as device:
    device.configure([49e3, 50e3, 51e3], currents_ma=1)
    device.start(500, record="example.sigmf-meta")
    for _ in range(5):
        block = device.read(50)
        print(f"{block.time_s[0]:.3f} s: {block.impedance_ohm[:, 0].mean():.3f} ohm on channel 1")

recording = mbrx.open_recording("example.sigmf-meta")
print(f"{len(recording.time_s)} rows of {recording.sites[0]}")
