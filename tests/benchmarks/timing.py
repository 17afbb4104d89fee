"""Timing calls side by side."""

import statistics
import time

# After a call, a library's idle threads spin for a while, and would slow the next library down.
PAUSE = 0.25


def side_by_side(calls, repeats, warm_up=True):
    """The median seconds and the last result of each call. The calls take turns."""
    times, results = [[] for _ in calls], [None] * len(calls)
    for turn in range(-warm_up, repeats):
        for place, call in enumerate(calls):
            time.sleep(PAUSE)
            start = time.perf_counter()
            results[place] = call()
            if turn >= 0:
                times[place].append(time.perf_counter() - start)
    return [statistics.median(own) for own in times], results


def duration(seconds):
    if seconds < 1e-3:
        return f"{seconds * 1e6:.0f} µs"
    if seconds < 1e-2:
        return f"{seconds * 1e3:.1f} ms"
    return f"{seconds * 1e3:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def verdict(ratio, must, aim):
    return "aim met" if ratio <= aim else "target met" if ratio <= must else "MISSED"


def table(headings, rows):
    print("\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def worst_residual(result):
    return max(float(part) for residual in result.residuals().values() for part in residual)


def checked(error, bound):
    if not error < bound:
        raise SystemExit(f"a result is wrong: its error {error} is not below {bound}")
    return f"{float(error):.0e}"
