"""Makes the named parts of the core's figures, or all of them."""

import sys

from . import filters, nco, resources, structure, timing

PARTS = {
    "structure": structure.make,
    "timing": timing.make,
    "filters": filters.make,
    "nco": nco.make,
    "resources": resources.make,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"'{min(unknown)}' is not one of: {', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    print(name, flush=True)
    PARTS[name]()
