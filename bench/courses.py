"""The problems of the races, and the error of a run on each."""
import ctypes
import dataclasses
import functools
from typing import Optional

import numpy as np

from builds import Cells, Solver

FINE_CELLS = 64000
SAMPLES_PER_CELL = 8  # along each axis, to average a radial reference
FINE_RUN = (f"grid.nx={FINE_CELLS}", "scheme.name=ucs2", "scheme.limiter=mc", "scheme.cfl=0.45")


def method(name: str, limiter: str, cfl: float) -> tuple[str, ...]:
    return f"scheme.name={name}", f"scheme.limiter={limiter}", f"scheme.cfl={cfl}"


@dataclasses.dataclass(frozen=True)
class Course:
    """The reference is the exact solution, the run of a `radial` case, or else a far finer run."""
    title: str
    path: str
    settings: tuple[str, ...]
    error: float  # the mean error of the first variable that a run has to reach
    cells: int  # along an axis: about as many as that takes
    tuned: tuple[str, ...]  # the fastest second-order setting of release a8c6929
    is_exact: bool = False
    radial: Optional[str] = None

    @property
    def is_planar(self) -> bool:
        return self.radial is not None or "vortex" in self.path


TUBE = "bench/races/tube.ini"
LAX = ("parameters.rho_l=0.445", "parameters.u_l=0.698", "parameters.p_l=3.528",
       "parameters.rho_r=0.5", "parameters.p_r=0.571", "parameters.p_star=2.46609791920736",
       "time.end=0.14")
SHU_OSHER = ("grid.xmin=-5", "grid.xmax=5", "initial.rho=x < -4 ? 3.857143 : 1 + 0.2*sin(5*x)",
             "initial.u=x < -4 ? 2.629369 : 0", "initial.p=x < -4 ? 10.33333 : 1", "time.end=1.8")
HEAT, BROADWELL = "bench/races/heat.ini", "bench/races/broadwell.ini"
STIFF = ("model.tau=1e-8",)

COURSES = [
    Course("Sod", TUBE, (), 1e-4, 2800, method("hancock", "superbee", 0.9), is_exact=True),
    Course("Lax", TUBE, LAX, 5e-4, 1900, method("hancock", "superbee", 0.98), is_exact=True),
    Course("Shu-Osher", TUBE, SHU_OSHER, 3e-3, 2200, method("hancock", "mc", 0.9)),
    Course("blast", "bench/races/blast.ini", (), 1.25e-3, 260, method("hancock", "superbee", 0.5),
           radial="bench/races/blast-radial.ini"),
    Course("dam", "bench/races/dam.ini", (), 1.5e-3, 240, method("ucs2", "mc", 0.5),
           radial="bench/races/dam-radial.ini"),
    Course("vortex", "data/cases/euler-vortex.ini", (), 1e-4, 140, method("hancock", "none", 0.5),
           is_exact=True),
    Course("heat-0.02", HEAT, (), 5e-5, 1500, method("hancock", "superbee", 0.9)),
    Course("heat-1e-8", HEAT, STIFF, 2e-4, 1500, method("cs-ebt2", "superbee", 0.5)),
    Course("Broadwell-0.02", BROADWELL, (), 1e-5, 2000, method("hancock", "superbee", 0.9)),
    Course("Broadwell-1e-8", BROADWELL, STIFF, 2e-4, 1500, method("cs-ebt2", "superbee", 0.5)),
]


@functools.cache
def fine_profile(library: ctypes.CDLL, course: Course) -> tuple[Cells, Cells]:
    """The faces of a fine run, and its first variable."""
    solver = Solver(library, course.radial or course.path,
                    FINE_RUN if course.radial else course.settings + FINE_RUN).run()
    faces = np.linspace(solver.info.lower[0], solver.info.upper[0], FINE_CELLS + 1)
    return faces, solver.state()[0, 0]


def reference(library: ctypes.CDLL, course: Course, run: Solver) -> Cells:
    if course.is_exact:
        return run.exact_state()[0]
    faces, fine = fine_profile(library, course)
    cells = run.info.cells[0]
    if not course.radial:
        sums = np.concatenate([[0], np.cumsum(fine)]) * cells / FINE_CELLS
        return np.diff(np.interp(np.linspace(faces[0], faces[-1], cells + 1), faces, sums))
    edges = np.linspace(run.info.lower[0], run.info.upper[0], SAMPLES_PER_CELL * cells + 1)
    x = (edges[1:] + edges[:-1]) / 2
    values = np.interp(np.hypot(x, x[:, None]), (faces[1:] + faces[:-1]) / 2, fine)
    return values.reshape(cells, SAMPLES_PER_CELL, cells, SAMPLES_PER_CELL).mean(axis=(1, 3))


def error_of(library: ctypes.CDLL, course: Course, run: Solver) -> float:
    """`library` is the build that makes the fine runs."""
    return float(np.abs(run.state()[0] - reference(library, course, run)).mean())
