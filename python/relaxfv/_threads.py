"""How many threads a run takes, and where they may go."""
import os
from contextlib import contextmanager
from ctypes import c_int
from typing import Iterator, Optional

from . import _native as native

MOST_THREADS = 4096


def choose_threads(threads: Optional[int]) -> int:
    if threads is None:
        return int(native.usable_threads())
    return native.whole_number("threads", threads, 1, MOST_THREADS)


def usable_cores() -> int:
    return int(min(native.usable_threads(), native.omp_get_num_procs()))


@contextmanager
def limited_to(threads: int) -> Iterator[None]:
    """OpenMP keeps this number for each thread of the host's."""
    before = native.omp_get_max_threads()
    native.omp_set_num_threads(threads)
    try:
        with native.keeping_affinity():
            yield
    finally:
        native.omp_set_num_threads(before)


def threads_are_bound() -> bool:
    return bool(native.omp_get_proc_bind())


def leave_first_place() -> None:
    """With OMP_PROC_BIND, every thread that starts a run would share OpenMP's first place."""
    if not threads_are_bound():
        return
    native.omp_get_place_num()  # binds this thread now, rather than in the run
    processors: set[int] = set()
    for place in range(native.omp_get_num_places()):
        ids = (c_int * native.omp_get_place_num_procs(place))()
        native.omp_get_place_proc_ids(place, ids)
        processors.update(ids)
    if processors:
        os.sched_setaffinity(0, processors)
