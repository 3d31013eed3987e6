# shellcheck shell=bash
# Run by scripts/package, in a folder with the unpacked .deb and a venv that has the wheel.
set -euo pipefail
share=$PWD/usr/share/mbrx

test -f usr/lib/udev/rules.d/60-mbrx.rules
usr/bin/mbrx verify --only '18-channel tones'
usr/bin/mbrx capture --device rtl --scenario "$share/scenarios/demo.toml" --rate 10000 \
  --seconds 0.001 --out z.bdf
LD_LIBRARY_PATH=$(find usr -name emulated-usb) usr/bin/mbrx reg read >/dev/null

verilator --lint-only -Wall --top-module mbrx_ddc -F "$share/rtl/mbrx_ddc.f"

mkdir cpp python
cmake -S "$share/examples/cpp" -B cpp -G Ninja -DCMAKE_PREFIX_PATH="$PWD/usr" --log-level=WARNING
cmake --build cpp
(cd cpp && ./stream | tail -n 1)

cmake -S released -B released/build -G Ninja -DCMAKE_PREFIX_PATH="$PWD/usr" --log-level=WARNING
cmake --build released/build
released/build/names calibration-v1.json - | grep '^&#60;{'

(cd python && ../venv/bin/python "$share/examples/python/capture.py" "$share/scenarios/demo.toml")
ls venv/lib/python*/site-packages/mbrx/py.typed >/dev/null
