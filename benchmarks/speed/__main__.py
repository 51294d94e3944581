"""Time Anisoscope beside each baseline, and check that the answers agree: python benchmarks/speed [PART...]

It needs the `benchmarks` extra, Linux, a display, and 27 GB of disk for the modelled fields.
"""

import os
import subprocess
import sys
from pathlib import Path

PARTS = "inversions", "files", "coherence", "migration", "impedance", "scaling", "window"


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"There is no part called {unknown.pop()}. The parts are {', '.join(PARTS)}.")
    # An installed package has its bytecode, whatever this shell says.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # A process for each, so that none is slowed by the memory that another has left.
    scripts = (Path(__file__).with_name(f"{part}.py") for part in parts)
    sys.exit(max(subprocess.call([sys.executable, script]) != 0 for script in scripts))


main(sys.argv[1:] or PARTS)
