"""Hyperbolic balance laws with stiff relaxation.

A *case* is the name of a shipped case, a path, or the text of a case file. *Settings* override its
keys, as in ``{"model.tau": 0.02}``. Bad input raises ValueError.
"""
from ._case import cases
from ._check import Report, check
from ._converge import converge
from ._errors import RelaxfvWarning, RunError
from ._native import version as _version
from ._run import run
from ._solver import Invariant, Solver
from ._sweep import sweep

__version__ = _version()
__all__ = ["Invariant", "RelaxfvWarning", "Report", "RunError", "Solver", "cases", "check",
           "converge", "run", "sweep"]
