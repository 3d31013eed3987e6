"""Timing diagrams of the core's ports, from a simulation."""

import json
import re
from collections.abc import Sequence

import wavedrom

from .page import write_svg
from .sources import simulate

Clock = dict[str, str]
BITS = {"rst_i", "valid_i", "load_i", "carrier_valid_o", "valid_o", "saturated_o"}
# A word is shown only where its strobe gives it a meaning.
STROBES = {"adc_i": "valid_i", "phase_i": "load_i", "carrier_o": "carrier_valid_o"}
STROBES |= dict.fromkeys(("channel_o", "i_o", "q_o", "saturated_o"), "valid_o")
FORMS = {"adc_i": "x[{}]", "phase_i": "{}°", "phase": "{}°"}


def lane(name: str, clocks: Sequence[Clock | None]) -> dict[str, object]:
    """None stands for clocks that are left out."""
    wave, data, previous = "", [], None
    for clock in clocks:
        if clock is None:
            wave += "|"
            continue
        value = clock[name] if name not in STROBES or clock[STROBES[name]] == "1" else "x"
        if value == previous:
            wave += "."
        elif value == "x" or name in BITS:
            wave += value
        else:
            wave += "="
            data.append(FORMS.get(name, "{}").format(value))
        previous = value
    return {"name": name, "wave": wave, "data": data}


def draw(figure: str, names: str, clocks: Sequence[Clock | None]) -> None:
    clk = "p" + "".join("." if clock else "|" for clock in clocks[1:])
    lanes = [{"name": "clk_i", "wave": clk}, *(lane(name, clocks) for name in names.split())]
    svg = wavedrom.render(json.dumps({"signal": lanes, "config": {"hscale": 2}})).tostring()
    # Most of the skin's shapes are not used.
    for shape in set(re.findall(r'<g id="([\w-]+)">', svg.partition("</defs>")[0])):
        if f'"#{shape}"' not in svg:
            svg = re.sub(rf'<g id="{shape}">.*?</g>', "", svg)
    write_svg(
        figure, svg.replace("</defs>", '</defs><rect width="100%" height="100%" fill="#fff"/>')
    )


def make() -> None:
    clocks = simulate("ports", CLOCKS=12, GAPS=1 << 3, LOADS=1 << 4)
    draw("input", "rst_i valid_i adc_i load_i phase_i phase carrier_valid_o carrier_o", clocks)

    # The first settled frame, with clocks counted from the last sample that goes into it.
    ratio, frame = 23, 45
    clocks = simulate("ports", CIC_RATIO=ratio, CLOCKS=20 * ratio * (frame + 3))
    last = next(n for n, c in enumerate(clocks) if int(c["adc_i"]) == 20 * ratio * (frame + 1) - 2)
    for n, clock in enumerate(clocks):
        clock["clock"] = str(n - last)
    shown: list[Clock | None] = [clocks[last]]
    for n in [n for n, c in enumerate(clocks) if c["valid_o"] == "1"][2 * frame :][:2]:
        shown += [clocks[n - 1] | {"clock": "x"}, None, clocks[n], clocks[n + 1]]
    draw("output", "clock valid_o channel_o i_o q_o saturated_o", shown)
