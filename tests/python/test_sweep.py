"""Sweeps, on this machine's cores and on others' executors."""
import itertools
import os
import shutil
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import ENDLESS, EXAMPLES, assert_has_run, dask_client, interrupted, program, python

import relaxfv
from relaxfv import _dispatch

SMOOTH = "jin-xin-smooth"


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def test_every_run_is_in_its_place():
    swept = {"model.tau": [1, 1e-3, 0], "grid.nx": np.array([30, 10]), "time.end": (0.2, 0.1),
             "model.form": iter(["murthy", "classical"])}
    runs = relaxfv.sweep(SMOOTH, {**swept, "scheme.name": "ucs2"})
    assert runs.u.dims == (*swept, "time", "x")
    assert list(runs["model.tau"]) == [1, 1e-3, 0]
    for values in itertools.product(*(runs[key].values for key in swept)):
        where = dict(zip(swept, values))
        alone = relaxfv.run(SMOOTH, {**where, "scheme.name": "ucs2"})
        assert_has_run(runs, where, alone)
        assert runs["run.case"].sel(where) == alone.attrs["case"].rstrip(" ")
    assert runs.attrs["scheme"] == "ucs2" and "tau" not in runs.attrs
    runs.to_netcdf("runs.nc", engine="scipy")
    xr.testing.assert_equal(xr.load_dataset("runs.nc", engine="scipy").u, runs.u)


def test_arrays_and_formulas_can_be_swept_in_2d():
    starts = [np.eye(4, 6), "x*y"]
    fixed = {"grid.nx": 6, "grid.ny": 4, "initial.v": np.ones((4, 6))}
    runs = relaxfv.sweep("jin-xin-2d-smooth",
                         {**fixed, "initial.u": starts, "grid.ymax": [1, "4/3"]})
    for (index, u), top in itertools.product(enumerate(starts), ["1", "4/3"]):
        alone = relaxfv.run("jin-xin-2d-smooth", {**fixed, "initial.u": u, "grid.ymax": top})
        assert_has_run(runs, {"initial.u": index, "grid.ymax": top}, alone)


def test_a_failed_run_loses_no_other():
    with pytest.warns(relaxfv.RelaxfvWarning) as caught:
        runs = relaxfv.sweep(SMOOTH, {"time.dt": [1e-3, -1, 0.05], "time.end": 50, "grid.nx": 200})
    said = "\n".join(str(warning.message) for warning in caught)
    assert "the run with time.dt=-1.0 failed: override time.dt=-1: must be positive" in said
    assert "the run with time.dt=0.05 failed: " in said
    assert [bool(failure) for failure in runs["run.failure"].values] == [False, True, True]
    assert runs.u[1:].isnull().all() and runs.u[0].notnull().all()


def test_a_warning_of_many_runs_is_given_once():
    with pytest.warns(relaxfv.RelaxfvWarning, match="with grid.nx=8 and in 2 more") as caught:
        runs = relaxfv.sweep(SMOOTH, {"grid.nx": [8, 9, 10], "scheme.cfl": 0.9, "time.end": 0.01})
    assert [warning.filename for warning in caught] == [__file__]
    assert all("cfl" in said for said in runs["run.warnings"].values)


@pytest.mark.parametrize("settings", [
    {"model.tau": [1, 0], "Model.Tau": 0.5},
    {"boundary.left": ["fixed", "outflow"], "boundary.all": "transmissive", "grid.nx": [8, 9]}])
def test_a_key_that_another_overrides_gets_a_warning(settings):
    with pytest.warns(relaxfv.RelaxfvWarning, match=f"values of {next(iter(settings))} ") as caught:
        relaxfv.sweep(SMOOTH, settings)
    assert len(caught) == 1


@pytest.mark.parametrize("settings, options, message", [
    ({"model.tua": [1, 2]}, {}, "every run failed; with model.tua=1: .*unknown key"),
    ({"model.tau": []}, {}, "model.tau: there are no values"),
    ({"model.tau": [1, 2, 1.0]}, {}, "model.tau: the value 1 is there twice"),
    ({"model.tau": {1, 2}}, {}, "model.tau: give one value or a list"),
    ({"model.tau": [1]}, {"executor": 4}, "executor must be"),
    ({"model.tau": [1]}, {"executor": Counting(), "cores": 1}, "not both"),
    ({"model.tau": [1]}, {"folder": "/dev/null/runs"}, "cannot keep results there"),
    ({"model.tau": [1]}, {"reduce": print}, "reduce returned None"),
    ({"model.tau": [1]}, {"reduce": lambda run: run.u[:, [1, 1]]}, "the same x twice"),
])
def test_bad_input_is_a_value_error(settings, options, message):
    with pytest.raises(ValueError, match=message):
        relaxfv.sweep(SMOOTH, settings, **options)


@pytest.mark.parametrize("reduce, name", [
    (lambda run: float(run.u[-1].max()), "value"), (lambda run: run.u[-1].max(), "u"),
    (lambda run: {"peak": run.u[-1].max(), "v": run.v[-1]}, "peak"),
    (lambda run: run[["u"]].isel(time=-1).max("x"), "u")])
def test_reduce_keeps_less(reduce, name):
    grids = {"grid.nx": [16, 32]}
    np.testing.assert_array_equal(relaxfv.sweep(SMOOTH, grids, reduce=reduce)[name],
                                  relaxfv.sweep(SMOOTH, grids).u[:, -1].max("x"))


def test_reduce_may_give_plain_arrays_and_coordinates():
    speeds = {"model.a": [0.1, 0.5]}
    u = relaxfv.sweep(SMOOTH, speeds).u[:, -1]
    for reduce, name, expected in ((lambda run: run.u.values[-1], "value", u),
                                   (lambda run: (run.steps.size, 3), "value", [[2, 3]] * 2),
                                   (lambda run: run.x[run.u[-1].argmax("x")], "x", u.idxmax("x"))):
        np.testing.assert_array_equal(relaxfv.sweep(SMOOTH, speeds, reduce=reduce)[name], expected)


@pytest.mark.parametrize("cores, runs, threads", [(1, 3, 1), (4, 9, 1), (4, 2, 2), (5, 1, 5)])
def test_cores_are_all_used_but_not_shared(cores, runs, threads, monkeypatch):
    workers, teams = set(), []
    together = threading.Barrier(min(cores, runs))
    run = relaxfv._engine.Engine.run

    def spy(engine, *arguments):
        if threading.get_ident() not in workers:
            workers.add(threading.get_ident())
            together.wait(120)
        run(engine, *arguments)
        teams.append(engine.info.threads)

    monkeypatch.setattr(relaxfv._engine.Engine, "run", spy)
    monkeypatch.setattr(_dispatch, "usable_cores", lambda: cores)
    relaxfv.sweep(SMOOTH, {"model.tau": np.linspace(0, 1, runs), "grid.nx": 100000,
                           "time.end": 1e-5})
    assert (len(workers), teams) == (min(cores, runs), [threads] * runs)


def test_bound_threads_do_not_crowd_one_core():
    python("""
        import os
        allowed = os.sched_getaffinity(0)
        import relaxfv
        assert relaxfv._threads.usable_cores() == len(allowed)
        run, seen = relaxfv._engine.Engine.run, []
        def spy(*arguments):
            run(*arguments)
            seen.append(os.sched_getaffinity(0))
        relaxfv._engine.Engine.run = spy
        relaxfv.sweep("jin-xin-smooth", {"grid.nx": range(8, 8 + 2 * len(allowed))})
        assert seen and all(cores == allowed for cores in seen), seen
    """, OMP_PROC_BIND="spread", OMP_NUM_THREADS=str(len(os.sched_getaffinity(0))))


def test_no_other_librarys_threads_take_cores():
    """OpenBLAS spins on every core after some calls, however small."""
    python("""
        import contextlib, os, relaxfv
        def ticks():
            found = {}
            for task in set(os.listdir("/proc/self/task")) - {str(os.getpid())}:
                with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # it has ended
                    fields = open(f"/proc/self/task/{task}/stat").read().split()
                    found[task] = sum(map(int, fields[13:15]))
            return found
        def work():
            relaxfv.sweep("euler-heat-smooth", {"grid.nx": range(16, 116)}, cores=1)
            relaxfv.check("euler-heat-smooth")
        work()  # outlasts the spinning at the start
        before = ticks()
        work()
        after = ticks()
        assert sum(after[task] - before[task] for task in before if task in after) <= 2
    """, OPENBLAS_NUM_THREADS="2")


def test_a_stopped_sweep_skips_what_is_done():
    with interrupted(lambda: len(list(Path("runs").glob("*.nc"))) == 2):
        relaxfv.sweep(SMOOTH, {**ENDLESS, "time.end": [0.001, 0.002, 1e4, 2e4]}, folder="runs")
    again = {**ENDLESS, "time.end": [0.003, 0.002, 0.001]}
    with Counting() as pool:
        runs = relaxfv.sweep(SMOOTH, again, folder="runs", executor=pool)
    assert pool.submitted == 1
    xr.testing.assert_identical(runs, relaxfv.sweep(SMOOTH, again))
    kept = sorted(Path("runs").iterdir())
    assert [path.name.split("-")[0] for path in kept] == [f"time.end=0.00{n}" for n in (1, 2, 3)]
    program("run", SMOOTH, "grid.nx=20000", "time.end=0.002", "-o", kept[0], "--resume")


@pytest.mark.parametrize("damage", [lambda b: b[:-9], lambda b: b"",
                                    lambda b: b[:-900] + b"?" + b[-899:]])
def test_a_damaged_result_is_done_again(damage):
    whole = relaxfv.sweep(SMOOTH, {"model.tau": [1, 0]}, folder="runs")
    victim = next(Path("runs").iterdir())
    victim.write_bytes(damage(victim.read_bytes()))
    with pytest.warns(relaxfv.RelaxfvWarning, match="is damaged"), Counting() as pool:
        again = relaxfv.sweep(SMOOTH, {"model.tau": [1, 0]}, folder="runs", executor=pool)
    assert pool.submitted == 1
    xr.testing.assert_identical(again, whole)
    xr.testing.assert_identical(relaxfv.sweep(SMOOTH, {"model.tau": [1, 0]}, folder="runs"), whole)


def write_own_case(folder):
    """A case with a data file, and a model with headers in other folders."""
    (folder / "model").mkdir(parents=True)
    (folder / "model/own.c").write_text((EXAMPLES / "burgers.c").read_text().replace(
        "enum { C };", '#include "../names.h"'))
    (folder / "names.h").write_text('#include "more.h"\n')
    (folder / "model/more.h").write_text("enum { C };\n")
    (folder / "start.csv").write_text("u,v\n" + "".join(f"{n / 500},9\n" for n in range(400)))
    (folder / "own.ini").write_text("[model]\nname = burgers\n[grid]\nnx = 400\n[initial]\n"
                                    "file = start.csv\nv = equilibrium\n[time]\nend = 0.1\n")
    return folder / "own.ini", folder / "model/own.c"


def test_a_changed_input_is_not_skipped(tmp_path):
    case, model = write_own_case(tmp_path / "own")
    (tmp_path / "own/far.h").touch()
    (tmp_path / "own/names.h").write_text(f'#include "more.h"\n#include "{tmp_path}/own/far.h"\n')
    settings = {"model.tau": [0.1], "initial.v": np.zeros(400)}

    def count_runs():
        with Counting() as pool:
            relaxfv.sweep(case, settings, model_file=model, folder="runs", executor=pool)
        return pool.submitted

    assert (count_runs(), count_runs()) == (1, 0)
    for name in "own.ini", "start.csv", "model/own.c", "model/more.h", "far.h":
        with open(tmp_path / "own" / name, "a") as file:
            file.write("\n")
        assert count_runs() == 1, name
    settings["initial.v"][7] = 1e-300
    assert (count_runs(), count_runs()) == (1, 0)


def test_a_pool_that_breaks_keeps_what_it_had_done():
    def kill_the_worker(run):
        for process in pool._processes.values():
            process.kill()
        return run

    with ProcessPoolExecutor(1) as pool, pytest.warns(relaxfv.RelaxfvWarning, match="Broken"):
        runs = relaxfv.sweep(SMOOTH, {**ENDLESS, "time.end": [0.001, 1e4]}, executor=pool,
                             reduce=kill_the_worker)
    assert_has_run(runs, {"time.end": 0.001}, relaxfv.run(SMOOTH, {**ENDLESS, "time.end": 0.001}))


def test_a_dask_cluster_needs_no_files_and_survives_a_killed_worker(tmp_path):
    case, model = write_own_case(tmp_path / "own")
    settings = {"model.tau": np.linspace(0.1, 0.2, 16), "time.end": 10}
    expected = relaxfv.sweep(case, settings, model_file=model)
    open_at_kill = []

    class Remover:
        """Takes the files away before the first run starts."""

        def get_executor(self, **options):
            self.executor = client.get_executor(**options)
            return self

        def submit(self, *arguments):
            shutil.rmtree(tmp_path / "own", ignore_errors=True)
            return self.executor.submit(*arguments)

    def kill_a_worker_once(run):
        if not open_at_kill:
            address, tasks = max(client.processing().items(), key=lambda item: len(item[1]))
            os.kill(pids[address], signal.SIGKILL)
            open_at_kill.append(len(tasks))
        return run

    with dask_client(2, tmp_path) as client:
        pids = client.run(os.getpid)
        runs = relaxfv.sweep(case, settings, model_file=model, executor=Remover(),
                             reduce=kill_a_worker_once)
        typed = relaxfv.sweep("sod", {"parameters.gamma": [1.4, 2]}, executor=client)
    assert len(pids) == 2 and open_at_kill[0] > 0
    xr.testing.assert_identical(runs.drop_vars("run.case"), expected.drop_vars("run.case"))
    assert_has_run(typed, {"parameters.gamma": 1.4}, relaxfv.run("sod"))
