"""Solvers of any build of the library, so that two builds can take turns in one process."""
import ctypes
import os
import time
from typing import Optional, Sequence

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.float64]


class Refusal(Exception):
    """A build's own error message."""


class Info(ctypes.Structure):
    """The start of rfv_solver_info, which is the same in every release."""
    _fields_ = [("model", ctypes.c_void_p), ("variables", ctypes.c_int),
                ("invariants", ctypes.c_int), ("parameters", ctypes.c_void_p),
                ("tau", ctypes.c_double), ("form", ctypes.c_char_p), ("scheme", ctypes.c_char_p),
                ("limiter", ctypes.c_char_p), ("tableau", ctypes.c_char_p),
                ("cells", ctypes.c_int * 2), ("lower", ctypes.c_double * 2),
                ("upper", ctypes.c_double * 2), ("end_time", ctypes.c_double),
                ("case_text", ctypes.c_char_p), ("time", ctypes.c_double),
                ("steps", ctypes.c_longlong), ("guarded_steps", ctypes.c_longlong),
                ("retries", ctypes.c_longlong), ("seconds", ctypes.c_double)]


def load_build(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(os.path.abspath(path))
    library.rfv_solver_describe.restype = ctypes.POINTER(Info)
    library.rfv_solver_state.restype = ctypes.POINTER(ctypes.c_double)
    return library


class Solver:
    def __init__(self, library: ctypes.CDLL, path: str, settings: Sequence[str],
                 model_file: Optional[str] = None) -> None:
        self.library = library
        self.handle = ctypes.c_void_p()
        case = ctypes.c_void_p()
        self.call("rfv_case_read", path.encode(), ctypes.byref(case))
        for setting in settings:
            self.call("rfv_case_set", case, setting.encode())
        if model_file:
            self.call("rfv_case_use_model_file", case, model_file.encode(), None, None)
        self.call("rfv_solver_create", case, ctypes.byref(self.handle))
        library.rfv_case_destroy(case)

    def __del__(self) -> None:
        self.library.rfv_solver_destroy(self.handle)

    def call(self, function: str, *arguments: Optional[object]) -> None:
        error = ctypes.create_string_buffer(4096)
        if getattr(self.library, function)(*arguments, error) != 0:
            raise Refusal(ctypes.string_at(ctypes.byref(error, 4)).decode())

    @property
    def info(self) -> Info:
        return Info.from_buffer_copy(self.library.rfv_solver_describe(self.handle).contents)

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.info.variables, self.info.cells[1], self.info.cells[0]

    def state(self) -> Cells:
        return np.ctypeslib.as_array(self.library.rfv_solver_state(self.handle), self.shape).copy()

    def exact_state(self) -> Cells:
        state = np.empty(self.shape)
        self.call("rfv_solver_exact", self.handle, ctypes.c_double(self.info.time),
                  ctypes.c_void_p(state.ctypes.data))
        return state

    def run(self) -> "Solver":
        self.call("rfv_solver_run", self.handle, None)
        return self

    def seconds_for(self, steps: int) -> float:
        start = time.perf_counter()
        self.call("rfv_solver_step", self.handle, ctypes.c_longlong(steps))
        return time.perf_counter() - start
