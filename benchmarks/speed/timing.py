"""Clocks, and the rows of the tables."""

import time


def best_seconds(work, repeats=3):
    """The shortest of several runs, since other programs only ever slow one down; and its result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def spelled(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(title, *cells):
    print(f"\n## {title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))


def print_race_header(title):
    print_header(title, "Work", "Ours", "Beside", "Its time", "Times as fast", "Aim", "Agreement")


def print_race(work, ours, rival, theirs, aim, agreement):
    """`aim` is the least ratio of their time to ours."""
    ratio = theirs / ours
    print_row(
        work,
        spelled(ours),
        rival,
        spelled(theirs),
        f"{ratio:.3g}",
        f"{aim:g}" + ", missed" * (ratio < aim),
        agreement,
    )


def require(agrees, what):
    if not agrees:
        raise SystemExit(f"The answers disagree: {what}")
    return what
