"""Time and memory of the whole `fractures` command, from a cold file of one size and of ten times it."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from field import LARGE, SMALL, Field
from files import forget_indexes, fractures_command
from timing import print_header, print_row, spelled

HORIZONS = 2


def budget_bytes(field):
    return 500e6 + 64 * HORIZONS * field.traces


def evict(path):
    """Drop the file from the page cache. Linux only."""
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def plain_read_seconds(path):
    evict(path)
    start, buffer = time.perf_counter(), bytearray(2**22)
    with path.open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
    return time.perf_counter() - start


def cold_run(field):
    """Seconds, and peak resident bytes, with no saved index."""
    forget_indexes()
    evict(field.gathers)
    with TemporaryDirectory() as folder, TemporaryFile("w+") as said:
        start = time.perf_counter()
        command = fractures_command(field, Path(folder) / "maps.csv")
        process = subprocess.Popen(command, stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        said.seek(0)
        text = said.read()
    if process.returncode or " resumed " in text:
        sys.exit(f"The run failed, or took up an earlier one:\n{text}")
    return seconds, 1024 * usage.ru_maxrss


def main(fields=(SMALL, LARGE)):
    cold_run(Field(10, 10).write())  # compiles the kernels
    cells = "SEG-Y", "Traces", "Time", "For a million traces", "One plain read", "Peak memory", "Budget"
    print_header("Scaling of `fractures`, from a cold file", *cells)
    for field in fields:
        read = plain_read_seconds(field.write().gathers)
        seconds, peak = cold_run(field)
        print_row(
            f"{field.gathers.stat().st_size / 1e9:.1f} GB",
            f"{field.traces:,}",
            spelled(seconds),
            spelled(seconds / field.traces * 1e6),
            spelled(read),
            f"{peak / 1e6:,.0f} MB",
            f"{budget_bytes(field) / 1e6:,.0f} MB" + ", missed" * (peak > budget_bytes(field)),
        )


if __name__ == "__main__":
    main()
