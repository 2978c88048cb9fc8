"""What the package raises and warns of, beside the built-in exceptions."""
import inspect
import warnings
from typing import Iterable, Optional

import xarray as xr


class RunError(RuntimeError):
    """The solution turned non-finite or unphysical. From `run`, `result` has its records so far."""

    __module__ = "relaxfv"
    result: Optional[xr.Dataset] = None


class RelaxfvWarning(UserWarning):
    """A doubt about a case or its result, or a run of a sweep that failed."""

    __module__ = "relaxfv"


def warn(messages: Iterable[str]) -> None:
    """Issues each at the line of the user's that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, RelaxfvWarning, stacklevel=level)
