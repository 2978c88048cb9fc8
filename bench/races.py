"""Races scheme.name = auto to a given error against an earlier build, at that build's best setting.

Usage: races.py THIS_LIBRARY OTHER_LIBRARY OUT.json [TITLE...], from the project's root.

Errors wander with a shock's place in its cell, so each runner's grid comes from a power law through
several. Whole runs on those grids then take turns on one thread. Only stepping is timed.
"""
import ctypes
import json
import math
import os
import statistics
import sys
import time
from typing import Callable, Sequence

import numpy as np

from builds import Solver, load_build
from courses import COURSES, Course, error_of, method

ROUNDS = 7
AUTO = ("scheme.name=auto",)
# This build's other second-order settings, of which the fastest is shown beside auto.
RIVALS = [method("hancock", "superbee", 0.9), method("hancock", "mc", 0.9),
          method("cs-ebt2", "superbee", 0.5), method("ucs2", "mc", 0.5)]
Timer = Callable[[], float]


def use_threads(count: int) -> None:
    ctypes.CDLL("libgomp.so.1").omp_set_num_threads(count)


def start(library: ctypes.CDLL, course: Course, settings: Sequence[str], cells: int,
          skips: bool = True) -> Solver:
    os.environ["RELAXFV_SKIP"] = "yes" if skips else "no"
    return Solver(library, course.path, [*course.settings, *settings, f"grid.nx={cells}"])


def cells_for_error(course: Course, error_on: Callable[[int], float]) -> int:
    """The grids are multiples of 10, which puts each jump on a face."""
    shares = np.geomspace(0.6, 1.2, 5) if course.is_planar else np.geomspace(0.4, 1.6, 17)
    grids = [10 * round(share * course.cells / 10) for share in shares]
    slope, offset = np.polyfit(np.log(grids), np.log([error_on(n) for n in grids]), 1)
    return round(min(math.exp((math.log(course.error) - offset) / slope), 3 * course.cells))


def in_turns(timers: Sequence[Timer], rounds: int = ROUNDS) -> list[list[float]]:
    """The seconds of each timer, round by round."""
    turns = [[timer() for timer in timers] for _ in range(rounds)]
    return [list(seconds) for seconds in zip(*turns)]


def ratio(first: Sequence[float], second: Sequence[float]) -> float:
    return statistics.median(a / b for a, b in zip(first, second))


def race(ours: ctypes.CDLL, other: ctypes.CDLL, course: Course) -> dict[str, float]:
    def grid(library: ctypes.CDLL, settings: Sequence[str]) -> int:
        return cells_for_error(
            course, lambda n: error_of(ours, course, start(library, course, settings, n).run()))

    def timer(library: ctypes.CDLL, settings: Sequence[str], cells: int,
              skips: bool = True) -> Timer:
        return lambda: float(start(library, course, settings, cells, skips).run().info.seconds)

    cells, their_cells = grid(ours, AUTO), grid(other, course.tuned)
    rivals = [timer(ours, settings, grid(ours, settings)) for settings in {*RIVALS, course.tuned}]
    auto, unskipped, theirs, best_rival = in_turns(
        [timer(ours, AUTO, cells), timer(ours, AUTO, cells, skips=False),
         timer(other, course.tuned, their_cells), min(rivals, key=lambda rival: rival())])
    return {"cells": cells, "their cells": their_cells, "ms": 1e3 * statistics.median(auto),
            "over theirs": ratio(auto, theirs), "unskipped": ratio(unskipped, theirs),
            "over a rival": ratio(auto, best_rival)}


def time_d2q9(ours: ctypes.CDLL, other: ctypes.CDLL) -> dict[str, float]:
    path = "data/cases/d2q9-taylor-green.ini"
    solvers = [Solver(library, path, ["grid.nx=192", f"scheme.name={name}"])
               for library, name in ((ours, "auto"), (other, "ucs2"), (other, "cs-ebt2"))]
    auto, best, default = in_turns([lambda s=s: s.seconds_for(8) for s in solvers], 3 * ROUNDS)
    return {"a step of D2Q9, over their ucs2": ratio(auto, best),
            "the same, over their cs-ebt2": ratio(auto, default)}


def time_skipping(ours: ctypes.CDLL) -> dict[str, float]:
    """What looking for uniform cells costs where there are none."""
    found = {}
    for name, cells in ("jin-xin-smooth", 4096), ("euler-vortex", 128):
        solvers = []
        for answer in "no", "yes":
            os.environ["RELAXFV_SKIP"] = answer
            solvers.append(Solver(ours, f"data/cases/{name}.ini", [*AUTO, f"grid.nx={cells}"]))
        steps = 2 * round(2e5 / solvers[0].state()[0].size)
        without, skipping = in_turns([lambda s=s: s.seconds_for(steps) for s in solvers], 101)
        found[f"{name}: time with skipping over that without"] = ratio(skipping, without)
    return found


def time_blast(ours: ctypes.CDLL) -> dict[str, float]:
    blast = next(course for course in COURSES if course.title == "blast")

    def early_steps(threads: int) -> float:
        use_threads(threads)
        solver = start(ours, blast, [*AUTO, "initial.sampling=point"], 1024)
        use_threads(1)
        return solver.seconds_for(60)

    def warm_start() -> float:
        before = time.perf_counter()
        start(ours, blast, AUTO, 262)
        return time.perf_counter() - before

    one, two = in_turns([lambda: early_steps(1), lambda: early_steps(2)])
    starts, runs = in_turns([warm_start, lambda: start(ours, blast, AUTO, 262).run().info.seconds])
    return {"blast on 1024 x 1024 cells, 60 steps: speed-up on two threads": ratio(one, two),
            "blast on 262 x 262 cells: ms for a warm start": 1e3 * statistics.median(starts),
            "the same, over its steps": ratio(starts, runs)}


def main(this: str, other: str, out: str, *titles: str) -> None:
    ours, theirs = load_build(this), load_build(other)
    use_threads(1)
    races: dict[str, dict[str, float]] = {}
    print("auto's time to an error, over the other build's at its best")
    for course in COURSES:
        if titles and course.title not in titles:
            continue
        found = races[course.title] = race(ours, theirs, course)
        if len(races) == 1:
            print(f"{'race':15}{'error':>9}", *(f"{name:>12}" for name in found))
        row = [f"{value:12.{0 if 'cells' in name else 2}f}" for name, value in found.items()]
        print(f"{course.title:15}{course.error:9.2e}", *row, flush=True)
    others = {}
    if not titles:
        others = {**time_d2q9(ours, theirs), **time_skipping(ours), **time_blast(ours)}
    for name, value in others.items():
        print(f"{name:70}{value:6.2f}")
    with open(out, "w") as file:
        json.dump({"races": races, **others}, file, indent=1)


if __name__ == "__main__":
    main(*sys.argv[1:])
