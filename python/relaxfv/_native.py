"""The C library: its functions, its errors and the lifetimes of its objects."""
import ctypes
import itertools
import operator
import os
import weakref
from concurrent.futures import CancelledError
from contextlib import contextmanager
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_longlong, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Iterator, Optional, Union

from . import _structs as structs
from ._errors import RunError

PathName = Union[str, "os.PathLike[str]"]
TextFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


@contextmanager
def keeping_affinity() -> Iterator[None]:
    """With OMP_PROC_BIND, OpenMP binds a thread that loads or uses it to its first place. Every
    process that this thread starts later would inherit that, and all workers would share a core."""
    before = os.sched_getaffinity(0)
    try:
        yield
    finally:
        if os.sched_getaffinity(0) != before:
            os.sched_setaffinity(0, before)


_FILE = str(Path(__file__).with_name("librelaxfv.so"))
try:
    # Calls through the first release the GIL. Those through the second are too short to be worth
    # it: each would have to queue for the GIL again.
    with keeping_affinity():
        _releasing, _holding = ctypes.CDLL(_FILE), ctypes.PyDLL(_FILE)
        _holding.omp_get_place_num()  # LLVM's runtime binds at its first use, GCC's as it loads
except OSError as cause:
    raise ImportError(f"relaxfv cannot load its C library: {cause}. Install the package with pip, "
                      "on a machine that has the libraries of docs/install.md.") from cause

_P = c_void_p
# By rfv_status. RFV_UNAVAILABLE, too, means that the case does not suit the call.
_EXCEPTIONS = {1: ValueError, 2: RunError, 3: MemoryError, 4: OSError, 5: ValueError,
               6: CancelledError}


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def encode(text: PathName) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a NUL character")
    return encoded


def whole_number(name: str, value: Any, least: int, most: int = 2**31 - 1) -> int:
    """ctypes would wrap around one that is out of range."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return operator.index(value)


def _declare(name: str, result: Any, *arguments: Any, library: ctypes.CDLL = _holding) -> Any:
    function = library[name]
    function.restype, function.argtypes = result, arguments
    return function


class Fallible:
    """A function that ends in an rfv_error, which becomes an exception."""

    def __init__(self, name: str, *arguments: Any, library: ctypes.CDLL = _releasing) -> None:
        self._function = _declare(name, c_int, *arguments, POINTER(structs.Error), library=library)

    def __call__(self, *arguments: Any) -> None:
        error = structs.Error()
        status = self._function(*arguments, error)
        if status:
            raise _EXCEPTIONS[status](decode(error.message))


class Handle:
    """An object of the library's, which ends when nothing refers to it."""

    def __init__(self, create: Fallible, destroy: Any, *arguments: Any) -> None:
        self._as_parameter_ = c_void_p()
        # Not at exit, when arrays may still point into it.
        weakref.finalize(self, destroy, self._as_parameter_).atexit = False
        create(*arguments, ctypes.byref(self._as_parameter_))

    def release(self) -> Optional[int]:
        """Leaves it to the caller to end the object."""
        address, self._as_parameter_.value = self._as_parameter_.value, None
        return address


def listed(item_at: Any, owner: Handle, first: int = 0) -> Iterator[Any]:
    """Goes through one of the library's lists, which end with NULL."""
    for index in itertools.count(first):
        item = item_at(owner, index)
        if not item:
            return
        yield decode(item) if isinstance(item, bytes) else item.contents


def version() -> str:
    return decode(_declare("rfv_version", c_char_p)())


usable_threads = _declare("rfv_usable_threads", c_int)
monitor_update = ctypes.cast(_releasing["rfv_monitor_update"], c_void_p)

case_parse = Fallible("rfv_case_parse", c_char_p, c_size_t, c_char_p, _P, library=_holding)
case_copy = Fallible("rfv_case_copy", _P, _P, library=_holding)
case_set = Fallible("rfv_case_set", _P, c_char_p, library=_holding)
case_use_array = Fallible("rfv_case_use_array", _P, c_char_p, _P, c_int, POINTER(c_size_t))
case_use_model_file = Fallible("rfv_case_use_model_file", _P, c_char_p, TextFunction, _P)
case_data_file = _declare("rfv_case_data_file", c_bool, _P, c_char_p, c_size_t)
case_use_data_copy = Fallible("rfv_case_use_data_copy", _P, c_char_p)
case_table_file = _declare("rfv_case_table_file", c_bool, _P, c_int, c_char_p, c_size_t)
case_use_table_copy = Fallible("rfv_case_use_table_copy", _P, c_int, c_char_p)
case_destroy = _declare("rfv_case_destroy", None, _P)

solver_create = Fallible("rfv_solver_create", _P, _P)
solver_describe = _declare("rfv_solver_describe", POINTER(structs.SolverInfo), _P)
solver_state = _declare("rfv_solver_state", _P, _P)
solver_column = _declare("rfv_solver_column", POINTER(structs.Column), _P, c_int)
solver_invariant = _declare("rfv_solver_invariant", POINTER(structs.Invariant), _P, c_int,
                            library=_releasing)
solver_explain = Fallible("rfv_solver_explain", _P, c_int, POINTER(c_char_p), POINTER(c_bool))
solver_warning = _declare("rfv_solver_warning", c_char_p, _P, c_int, library=_releasing)
solver_watch = _declare("rfv_solver_watch", None, _P, _P, POINTER(structs.Monitor))
solver_advance = Fallible("rfv_solver_advance", _P, c_double)
solver_step = Fallible("rfv_solver_step", _P, c_longlong)
solver_set_state = Fallible("rfv_solver_set_state", _P, _P)
solver_exact = Fallible("rfv_solver_exact", _P, c_double, _P)
solver_record = Fallible("rfv_solver_record", _P, _P, _P)
solver_destroy = _declare("rfv_solver_destroy", None, _P)

output_create = Fallible("rfv_output_create", c_char_p, _P, _P)
output_resume = Fallible("rfv_output_resume", c_char_p, _P, _P)
output_close = Fallible("rfv_output_close", _P)
output_discard = _declare("rfv_output_close", c_int, _P, _P, library=_releasing)

result_create = Fallible("rfv_result_create", _P, _P)
result_array = _declare("rfv_result_array", POINTER(structs.Array), _P, c_int)
result_dimension = _declare("rfv_result_dimension", c_char_p, _P, c_int, c_int, POINTER(c_size_t))
result_attribute = _declare("rfv_result_attribute", POINTER(structs.Attribute), _P, c_int)
result_destroy = _declare("rfv_result_destroy", None, _P)

study_run = Fallible("rfv_study_run", _P, POINTER(structs.StudyOptions), _P)
study_level_at = _declare("rfv_study_level_at", POINTER(structs.StudyLevel), _P, c_int)
study_scheme = _declare("rfv_study_scheme", c_char_p, _P)
study_is_exact = _declare("rfv_study_is_exact", c_bool, _P)
study_warning = _declare("rfv_study_warning", c_char_p, _P, c_int)
study_destroy = _declare("rfv_study_destroy", None, _P)

# Of the OpenMP runtime that the library is linked with.
omp_get_max_threads = _declare("omp_get_max_threads", c_int)
omp_set_num_threads = _declare("omp_set_num_threads", None, c_int)
omp_get_num_procs = _declare("omp_get_num_procs", c_int)
omp_get_proc_bind = _declare("omp_get_proc_bind", c_int)
omp_get_num_places = _declare("omp_get_num_places", c_int)
omp_get_place_num = _declare("omp_get_place_num", c_int)
omp_get_place_num_procs = _declare("omp_get_place_num_procs", c_int, c_int)
omp_get_place_proc_ids = _declare("omp_get_place_proc_ids", None, c_int, POINTER(c_int))
