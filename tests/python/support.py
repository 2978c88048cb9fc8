import os
import signal
import subprocess
import sys
import textwrap
import threading
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
PROGRAM = os.environ.get("RELAXFV_PROGRAM", str(ROOT / "build/relaxfv"))
# A run that only an interruption ends.
ENDLESS = {"grid.nx": 20000, "time.end": 1e4}


def program(*words):
    return subprocess.run([PROGRAM, *map(str, words)], check=True, capture_output=True,
                          text=True).stdout


def python(script, **environment):
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], capture_output=True,
                          text=True, env={**os.environ, **environment}, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


def assert_same_bits(a, b):
    xr.testing.assert_identical(a, b)
    for name in a.variables:
        assert a[name].dtype == b[name].dtype, name
        if a[name].dtype == float:
            assert a[name].values.tobytes() == b[name].values.tobytes(), name
    assert {key: np.asarray(value).dtype.kind for key, value in a.attrs.items()} == {
        key: np.asarray(value).dtype.kind for key, value in b.attrs.items()}


def assert_has_run(runs, where, alone):
    """That a sweep holds a run's values at these settings, and NaN around them."""
    part = runs.sel(where).sel({axis: alone[axis] for axis in alone.indexes})
    names = list(part.invariant_name.values)
    part = part.isel(invariant=[names.index(name) for name in alone.invariant_name.values])
    for name in alone.data_vars:
        assert part[name].values.tobytes() == alone[name].values.tobytes(), (name, where)
        assert runs[name].sel(where).count() == alone[name].size, (name, where)


@contextmanager
def dask_client(workers, folder):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        with LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1",
                          dashboard_address=None,
                          scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                          local_directory=folder) as cluster, Client(cluster) as client:
            yield client


@contextmanager
def interrupted(when):
    """Expects the block to end with the Ctrl-C that another thread sends once `when()` holds."""
    left = threading.Event()

    def send():
        while not left.wait(0.01):
            if when():
                return os.kill(os.getpid(), signal.SIGINT)

    # A job in the background starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    sender = threading.Thread(target=send)
    try:
        with pytest.raises(KeyboardInterrupt):
            sender.start()
            yield
    finally:
        left.set()
        sender.join()
        signal.signal(signal.SIGINT, before)
