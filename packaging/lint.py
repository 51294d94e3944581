"""Every static check, with the tools of the Python that runs this."""

import subprocess
import sys
from pathlib import Path

CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy", "--strict", "app"],
    ["lint-imports"],
)

if __name__ == "__main__":
    tools, checkout = Path(sys.executable).parent, Path(__file__).resolve().parents[1]
    failures = [subprocess.run([tools / tool, *rest], cwd=checkout).returncode for tool, *rest in CHECKS]
    sys.exit(int(any(failures)))
