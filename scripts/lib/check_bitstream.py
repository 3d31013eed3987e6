"""Checks a routed ECP5 design for what nextpnr's own exit status does not promise."""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Table = dict[str, Any]

# Stated here too, so that a constraint which is lost or loosened fails.
CLOCKS_MHZ = {
    "clk_i": 70,
    "ftdi_clk_i": 60,
    "g_adc[0].u_pads.nibble_clk_o": 180,
    "g_adc[1].u_pads.nibble_clk_o": 180,
    "g_adc[2].u_pads.nibble_clk_o": 180,
}
AREA_LIMITS = {"TRELLIS_COMB": ("LUT4", 30_000), "MULT18X18D": ("multipliers", 72)}

# For each port, the registers that its pads must hold, and their values after configuration.
PAD_REGISTERS = {
    "dac_o": {"OUTREG": "RESET"},
    "sync_o": {"OUTREG": "RESET"},
    "ftdi_data_io": {"FF": "SET", "OUTREG": "SET", "TSREG": "SET"},
    "ftdi_rxf_n_i": {"FF": "SET"},
    "ftdi_txe_n_i": {"FF": "SET"},
    "ftdi_rd_n_o": {"OUTREG": "SET"},
    "ftdi_wr_n_o": {"OUTREG": "SET"},
    "ftdi_oe_n_o": {"OUTREG": "SET"},
}
MIN_INPUT_DELAY_TAPS = 108  # of 25 ps, to cover the pad register's 2.7 ns of hold time
MAX_STOP_DISTANCE_TILES = 3

CLOCK_INPUTS = {"ECLKSYNCB": "ECLKI", "TRELLIS_ECLKBUF": "ECLKI", "CLKDIVF": "CLKI", "DCCA": "CLKI"}
GENERAL_WIRE = re.compile(r"/[HV]\d\d[NESWLRTB]\d{4}")


class Netlist:
    """The output of `nextpnr --write`."""

    def __init__(self, module: Table) -> None:
        self.ports: Table = module["ports"]
        self.cells: Table = module["cells"]
        self.routes: dict[int, str] = {
            net["bits"][0]: net["attributes"]["ROUTING"]
            for net in module["netnames"].values()
            if net["attributes"].get("ROUTING", "").strip()
        }

    def cell_on(self, net: int, port: str) -> tuple[str, Table] | None:
        """The first cell with that port on that net, and its name."""
        cells = self.cells.items()
        return next((item for item in cells if item[1]["connections"].get(port) == [net]), None)

    def pad_logic(self, net: int) -> Table:
        """The parameters of the I/O logic behind a pin; none if the pin goes straight in."""
        pad = self.cell_on(net, "B")
        logic = self.cells.get(f"{pad[0]}$IOL") if pad else None
        return dict(logic["parameters"]) if logic else {}


def tile(cell: Table) -> tuple[int, int]:
    """Column and row of a placed cell."""
    column, row, _ = cell["attributes"]["NEXTPNR_BEL"].split("/")
    return int(column[1:]), int(row[1:])


def achieved_mhz(report: Table) -> dict[str, float]:
    """Each clock's highest frequency, by the name that it has in the RTL."""
    return {
        name.removeprefix("$glbnet$").removesuffix("$TRELLIS_IO_IN"): clock["achieved"]
        for name, clock in report["fmax"].items()
    }


def clock_faults(report: Table) -> Iterator[str]:
    """Every clock is known and fast enough."""
    achieved = achieved_mhz(report)
    for name in sorted(achieved.keys() ^ CLOCKS_MHZ.keys()):
        yield f"clock {name} is {'not expected' if name in achieved else 'missing from the report'}"
    for name, needed in CLOCKS_MHZ.items():
        if achieved.get(name, needed) < needed:
            yield f"clock {name} reaches {achieved[name]:.1f} MHz, but needs {needed}"


def area_faults(report: Table) -> Iterator[str]:
    """The design is within its budget."""
    for kind, (label, limit) in AREA_LIMITS.items():
        if (used := report["utilization"][kind]["used"]) > limit:
            yield f"{used} {label} are used, but the limit is {limit}"


def pad_faults(netlist: Netlist) -> Iterator[str]:
    """The FTDI and DAC pins have their registers, and the FTDI inputs their delays."""
    for port, registers in PAD_REGISTERS.items():
        for index, net in enumerate(netlist.ports[port]["bits"]):
            logic = netlist.pad_logic(net)
            for register, start in registers.items():
                if logic.get(f"{register}.REGSET") != start:
                    yield f"{port}[{index}] has no pad register {register} that starts as {start}"
            taps = int(logic.get("DELAY.DEL_VALUE", "0"), 2)
            if "FF" in registers and taps < MIN_INPUT_DELAY_TAPS:
                yield f"{port}[{index}] has {taps} taps of delay, but needs {MIN_INPUT_DELAY_TAPS}"


def clock_route_faults(netlist: Netlist) -> Iterator[str]:
    """No clock reaches its gate, divider or global buffer over general routing."""
    for name, cell in netlist.cells.items():
        if port := CLOCK_INPUTS.get(cell["type"]):
            route = netlist.routes.get(cell["connections"][port][0])
            if route is None or GENERAL_WIRE.search(route):
                yield f"the clock of {name} does not come over dedicated wires"


def stop_faults(netlist: Netlist) -> Iterator[str]:
    """Each bit clock is started by a register beside its gate, so that all start together."""
    for name, gate in netlist.cells.items():
        if gate["type"] == "ECLKSYNCB":
            register = netlist.cell_on(gate["connections"]["STOP"][0], "Q")
            if register is None or (
                sum(abs(a - b) for a, b in zip(tile(gate), tile(register[1]), strict=True))
                > MAX_STOP_DISTANCE_TILES
            ):
                yield f"STOP of {name} does not come from a register beside it"


def summary(report: Table) -> Iterator[str]:
    """The figures that docs/timing.md quotes."""
    for name, mhz in achieved_mhz(report).items():
        yield f"{name:30} {mhz:7.1f} MHz"
    for kind in ("TRELLIS_COMB", "TRELLIS_FF", "MULT18X18D", "DP16KD"):
        yield f"{kind:30} {report['utilization'][kind]['used']:7}"


def main() -> int:
    """Prints the figures, then each fault."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, help="from nextpnr --report")
    parser.add_argument("netlist", type=Path, help="from nextpnr --write")
    arguments = parser.parse_args()
    try:
        report = json.loads(arguments.report.read_bytes())
        (module,) = json.loads(arguments.netlist.read_bytes())["modules"].values()
    except (OSError, ValueError, KeyError) as error:
        parser.error(f"cannot read nextpnr's output: {error}")
    netlist = Netlist(module)

    print("From place and route:", *summary(report), sep="\n  ")
    faults = [
        *clock_faults(report),
        *area_faults(report),
        *pad_faults(netlist),
        *clock_route_faults(netlist),
        *stop_faults(netlist),
    ]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
