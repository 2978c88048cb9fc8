"""Tables as arrays and in sweeps, and gauges in the Dataset."""
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import EXAMPLES, ROOT, assert_same_bits, python

import relaxfv

RIVER = {"grid.nx": 40, "time.end": 12000}
FRAME = pd.read_csv(ROOT / "data/cases/hydrograph.csv")
FLOW = FRAME.set_index("t").Q


def peaks(result):
    return result.Q_gauge.max("gauge_time")


def test_a_table_is_a_pair_a_series_or_a_frame():
    dated = FLOW.set_axis(pd.Timestamp("2024-03-31", tz="CET") + pd.to_timedelta(FLOW.index, "s"))
    wanted = relaxfv.run("flood-wave", RIVER)
    for table in ((list(FRAME.t), FRAME.Q.values), FLOW, FLOW.to_xarray(), FRAME, FRAME.values.T,
                  FLOW.to_frame(), dated, dated.tz_convert(None)):
        found = relaxfv.run("flood-wave", {**RIVER, "tables.flow": table})
        xr.testing.assert_identical(found.Q_gauge, wanted.Q_gauge)
    for table, cause in ((FRAME.Q, "its index only counts the rows"),
                         (([0, 1], [1]), "but 1 values"), ([1, 2, 3], "a pair"),
                         (([0, 1], [1, np.nan]), r"the value at \[1\] is nan"),
                         (([0, 0], [1, 1]), r"must rise, but that at \[1\]")):
        with pytest.raises(ValueError, match=cause):
            relaxfv.run("flood-wave", {"tables.flow": table})


def test_gauges_are_the_same_in_memory_and_after_a_resume():
    settings = {**RIVER, "output.every": 6000, "gauges.weir": 20000}
    whole = relaxfv.run("flood-wave", settings)
    assert whole.h_gauge.dims == ("gauge_time", "gauge")
    assert whole.gauge_x.sel(gauge="weir") == 20000 and whole.gauge_time[-1] == 12000
    relaxfv.run("flood-wave", {**settings, "time.end": 6000}, output="river.nc")
    assert_same_bits(relaxfv.run("flood-wave", settings, output="river.nc", resume=True), whole)
    plane = relaxfv.run("jin-xin-2d-smooth", {"grid.nx": 8, "grid.ny": 8, "gauges.a": (0.25, 0.5)})
    assert plane.gauge_y.item() == 0.5


def test_a_sweep_carries_its_tables_and_notices_a_change():
    FRAME.to_csv("flow.csv", index=False)
    alone = peaks(relaxfv.run("flood-wave", RIVER))

    class Forgetful(ProcessPoolExecutor):
        def submit(self, *arguments, **options):
            Path("flow.csv").unlink(missing_ok=True)
            return super().submit(*arguments, **options)

    settings = {**RIVER, "tables.flow": ["flow.csv", FLOW, (FRAME.t, 2 * FRAME.Q)]}
    with Forgetful(1) as executor:
        runs = relaxfv.sweep("flood-wave", settings, executor=executor, folder="runs")
    assert (peaks(runs)[:2] == alone).all() and (peaks(runs)[2] > 1.9 * alone).all()
    (2 * FLOW).to_csv("flow.csv")
    again = peaks(relaxfv.sweep("flood-wave", settings, folder="runs"))
    assert (again[0] == again[2]).all() and (again[1] == alone).all()


def test_arrays_of_another_grid_are_resampled():
    x = (np.arange(30) + 0.5) / 30
    u = xr.DataArray(x, {"x": x})
    found = relaxfv.Solver("jin-xin-smooth", {"initial.u": u, "initial.resample": True})
    np.testing.assert_allclose(found.state[0], found.x, atol=1e-14)


def test_the_example_recovers_mannings_n():
    said = python((EXAMPLES / "manning.py").read_text()).stdout
    assert abs(float(re.match(r"n = ([0-9.]+)", said)[1]) / 0.03 - 1) < 0.01
