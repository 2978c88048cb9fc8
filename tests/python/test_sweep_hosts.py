"""Sweeps on other people's executors, and with other versions of NumPy."""
import hashlib
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import ENDLESS, dask_client, interrupted, python

import relaxfv
from relaxfv import _dispatch, _monitors

SMOOTH = "jin-xin-smooth"
MANY = {**ENDLESS, "model.tau": [1, 0.5, 0.2, 0.1]}


@pytest.fixture
def boards(monkeypatch):
    made = []
    monkeypatch.setattr(_dispatch, "Board", lambda *arguments, **options: (
        made.append(_monitors.Board(*arguments, **options)) or made[-1]))
    return made


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_ctrl_c_frees_the_users_executor(kind, boards):
    with kind(1) as pool:
        with interrupted(lambda: boards and boards[0].monitors[0].fraction > 0):
            relaxfv.sweep(SMOOTH, MANY, executor=pool)
        assert pool.submit(abs, -1).result(120) == 1
    assert not os.path.exists(boards[0]._path)


def test_ctrl_c_reaches_a_dask_worker_on_another_machine(tmp_path):
    def hide_files():
        import relaxfv._monitors
        relaxfv._monitors._map = lambda address: None

    def running():
        import relaxfv._monitors
        return len(relaxfv._monitors._unmapped)

    with dask_client(1, tmp_path) as client:
        client.run(hide_files)
        with interrupted(lambda: any(client.run(running).values())):
            relaxfv.sweep(SMOOTH, MANY, executor=client)
        deadline = time.monotonic() + 120
        assert client.submit(abs, -1).result(120) == 1
        while any(client.run(running).values()):
            assert time.monotonic() < deadline


def test_bound_threads_leave_the_host_and_its_workers_all_cores():
    python("""
        import multiprocessing, os
        from concurrent.futures import ProcessPoolExecutor
        allowed = os.sched_getaffinity(0)
        import relaxfv
        solver = relaxfv.Solver("jin-xin-smooth", {"grid.nx": 20000})
        solver.state = solver.state
        assert os.sched_getaffinity(0) == allowed
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            for threads in 1, 2:
                relaxfv.sweep("jin-xin-smooth", {"grid.nx": [20000], "time.end": 1e-3},
                              executor=pool, threads=threads)
                assert pool.submit(os.sched_getaffinity, 0).result() == allowed
    """, OMP_PROC_BIND="spread")


class Text(str):
    """Spelled as NumPy 2 spells its strings."""

    def __repr__(self):
        return f"np.str_({str.__repr__(self)})"


def test_numpys_strings_name_the_same_runs_and_their_old_files_are_found():
    case = (Path(relaxfv.__file__).with_name("cases") / f"{SMOOTH}.ini").read_bytes()
    relaxfv.sweep(SMOOTH, {"scheme.name": ["ucs2"], "grid.nx": 8}, folder="runs")
    saved, = Path("runs").iterdir()
    names = []
    for spelling in "ucs2", Text("ucs2"):  # as the first release made its digests
        parts = [relaxfv.__version__, case, "scheme.name", spelling, "grid.nx", "8"]
        names.append(f"scheme.name=ucs2-{hashlib.sha256(repr(parts).encode()).hexdigest()[:24]}.nc")
    assert saved.name == names[0]
    for name in names:
        saved = saved.rename(Path("runs", name))
        for values in ["ucs2"], [Text("ucs2")], np.array(["ucs2"]):
            relaxfv.sweep(SMOOTH, {"scheme.name": values, "grid.nx": 8}, folder="runs")
            assert list(Path("runs").iterdir()) == [saved]


def test_grids_share_the_places_that_they_round_differently():
    runs = relaxfv.sweep(SMOOTH, {"grid.nx": [10, 30], "grid.xmax": 0.7, "time.end": 1e-3})
    assert runs.x.size == 30 and runs.u[:, -1].notnull().all("grid.nx").sum() == 10
