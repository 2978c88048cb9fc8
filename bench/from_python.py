"""Times the Python package: a run against the program's, and a sweep on two cores against one.

Usage: from_python.py PROGRAM RESULTS.json
"""
import json
import os
import statistics
import subprocess
import sys
import time
from typing import Any, Callable, Iterator, Optional

import numpy as np

import relaxfv

ROUNDS = 15
RUN_SECONDS = 1.3
SMALL_RUNS = 200
Line = dict[str, Any]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def duel(what: str, first: Callable[[], object], second: Callable[[], object],
         at_most: Optional[float] = None, at_least: Optional[float] = None) -> Line:
    """The first's time over the second's. They take turns, and take turns to begin."""
    ratios = []
    for turn in range(ROUNDS):
        times = {work: seconds(work) for work in ((first, second) if turn % 2 else (second, first))}
        ratios.append(times[first] / times[second])
    median, target = statistics.median(ratios), at_most or at_least
    spread = {"median": median, "lowest": min(ratios), "highest": max(ratios)}
    line: Line = {"what": what, "value": spread}
    verdict = ""
    if target:
        line.update(target=target, met=median <= target if at_most else median >= target)
        verdict = f"  at {'most' if at_most else 'least'} {target}: "
        verdict += "met" if line["met"] else "MISSED"
    print(f"{what:<66} {median:6.2f} ({min(ratios):.2f} to {max(ratios):.2f}){verdict}", flush=True)
    return line


def against_program(program: str, what: str, case: str, settings: dict[str, Any]) -> Line:
    """The end time is stretched or cut so that the program takes a little over a second."""
    def run_program() -> str:
        words = [f"{key}={value}" for key, value in settings.items()]
        return subprocess.run([program, "run", case, "--json", *words], check=True, text=True,
                              capture_output=True).stdout

    for _ in range(2):
        summary = json.loads(run_program())
        settings["time.end"] = summary["time"] * RUN_SECONDS / summary["seconds"]
    return duel(f"{what}: time over the program's",
                lambda: relaxfv.run(case, settings, progress=False), run_program, at_most=1.05)


def on_two_cores(cells: int) -> Line:
    settings = {"model.tau": np.geomspace(1e-8, 1, SMALL_RUNS), "grid.nx": cells}

    def sweep(cores: int) -> object:
        return relaxfv.sweep("jin-xin-smooth", settings, cores=cores, progress=False)

    each = 1e3 * seconds(lambda: sweep(1)) / SMALL_RUNS
    return duel(f"{SMALL_RUNS} runs of {cells} cells, {each:.1f} ms each: speed-up on two cores",
                lambda: sweep(1), lambda: sweep(2), at_least=1.7)


def measure(program: str) -> Iterator[Line]:
    yield against_program(program, "Python, 1D Jin-Xin on 2000 cells", "jin-xin-smooth",
                          {"grid.nx": 2000})
    yield against_program(program, "Python, 2D Jin-Xin on 512^2", "jin-xin-2d-smooth",
                          {"grid.nx": 512, "grid.ny": 512})
    yield against_program(program, "Python, Sod's tube, typed", "sod", {"grid.nx": 4000})
    if len(os.sched_getaffinity(0)) > 1:
        yield from map(on_two_cores, (1280, 640, 320))


if __name__ == "__main__":
    lines = list(measure(sys.argv[1]))
    with open(sys.argv[2], "w", encoding="utf-8") as results:
        json.dump({"version": relaxfv.__version__, "targets": lines}, results, indent=1)
    print(f"\nwrote {sys.argv[2]}")
