"""Times this tree's kernels against another build's, in short interleaved rounds on one thread.

Usage: against.py THIS_LIBRARY OTHER_LIBRARY [WORD...], where the words pick kernels by name.
"""
import ctypes
import os
import statistics
import sys
from typing import Iterator

from builds import Refusal, Solver, load_build

ROUNDS = 101
ROUND_SECONDS = 0.004
MODELS = ["jin-xin", "shallow-water", "broadwell", "euler-heat", "jin-xin-2d", "newton"]
TYPED_CASES = ["euler-vortex", "dusty-wave", "grad", "znd", "d2q9-taylor-green"]
PLANAR = ["jin-xin-2d", "euler-vortex", "d2q9-taylor-green"]
SCHEMES = ["cs-ebt2", "ucs2", "imex-rk2", "imex-weno5", "hancock"]
NEWTON_MODEL = "tests/data/broadwell_plain.c"


def make_solver(library: ctypes.CDLL, model: str, settings: list[str]) -> Solver:
    name = "broadwell" if model == "newton" else model
    suffix = "" if model in TYPED_CASES else "-smooth"
    return Solver(library, f"data/cases/{name}{suffix}.ini", settings,
                  NEWTON_MODEL if model == "newton" else None)


def kernels() -> Iterator[tuple[str, str, list[str]]]:
    for model in MODELS + TYPED_CASES:
        sizes = [128, 512] if model in PLANAR else [256, 16384]
        for cells in sizes[:1] if model in TYPED_CASES else sizes:
            for scheme in SCHEMES:
                # Short steps keep the data smooth through all the rounds.
                settings = [f"scheme.name={scheme}", f"grid.nx={cells}", "scheme.limiter=minmod",
                            "initial.sampling=point", "time.dt=1e-7", "time.end=1"]
                yield f"{model} {scheme} {cells}", model, settings


def main(this: str, other: str, *words: str) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    libraries = [load_build(path) for path in (this, other)]
    print("this build's time over the other's: the median of the rounds, and their quartiles")
    for name, model, settings in kernels():
        if not all(word in name.split() for word in words):
            continue
        try:
            theirs = make_solver(libraries[1], model, settings)
        except Refusal as refusal:  # an older build may lack a scheme
            print(f"{name:34} the other refuses it: {refusal}")
            continue
        ours = make_solver(libraries[0], model, settings)
        ours.seconds_for(4)
        steps = 2 * max(1, round(2 * ROUND_SECONDS / theirs.seconds_for(4)))
        ratios = [ours.seconds_for(steps) / theirs.seconds_for(steps) for _ in range(ROUNDS)]
        low, median, high = statistics.quantiles(ratios)
        print(f"{name:34} {median:5.2f}  ({low:.2f} to {high:.2f})", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
