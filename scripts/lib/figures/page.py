"""Puts figures and tables into the manual, in a form that is the same on every run."""

import io
import re
from typing import Any

import matplotlib.pyplot as plt
from generate_protocol import ROOT, fill_manual

FOLDER = ROOT / "docs/core"
PAGE = ROOT / "docs/core-figures.md"


def write_tables(**tables: str) -> None:
    PAGE.write_text(fill_manual(PAGE.read_text(encoding="utf-8"), tables), encoding="utf-8")


def write_svg(name: str, svg: str) -> None:
    (FOLDER / f"{name}.svg").write_text(svg, encoding="utf-8")


def panels(rows: int) -> Any:
    """The axes of a new plot, one above the other."""
    plt.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "mbrx",
            "font.sans-serif": ["Liberation Sans", "Arial"],
            "axes.grid": True,
            "axes.xmargin": 0,
            "grid.color": "0.9",
            "legend.framealpha": 1,
            "lines.linewidth": 1,
        }
    )
    return plt.subplots(rows, figsize=(8.5, 2.5 * rows), layout="constrained")[1]


def write_plot(name: str) -> None:
    svg = io.StringIO()
    plt.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    plt.close()
    write_svg(
        name, re.sub(r"(\.\d\d)\d{3,}", r"\1", svg.getvalue())
    )  # a hundredth of a point will do
