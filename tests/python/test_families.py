"""Families of variables in xarray."""
import numpy as np
import pytest
import xarray as xr

import relaxfv

TUBE = {"grid.nx": 16, "parameters.N": 16}


def test_members_are_a_dimension():
    found = relaxfv.run("bgk-sod", {**TUBE, "gauges.a": 0.6})
    assert found.f.dims == ("time", "k", "x")
    assert found.k.values.tolist() == list(range(1, 17))
    xr.testing.assert_allclose(found.f.sum("k") * 14 / 16, found.rho)
    xr.testing.assert_allclose((found.v * found.f).sum("k") / found.f.sum("k"), found.u, atol=1e-15)


def test_two_indices_in_2d_are_as_in_the_file(tmp_path):
    path = tmp_path / "a.nc"
    found = relaxfv.run("d2q9-family", {"grid.nx": 6, "grid.ny": 4, "time.end": 1}, output=path)
    assert found.f.dims == ("time", "i", "j", "y", "x")
    with xr.open_dataset(path) as stored:
        xr.testing.assert_equal(stored.f, found.f)


def test_a_sweep_varies_the_number_of_members():
    found = relaxfv.sweep("bgk-sod", {**TUBE, "parameters.N": [16, 32]}, cores=1)
    assert found.f.isel(time=-1, x=0).count("k").values.tolist() == [16, 32]
    np.testing.assert_allclose(found.rho[0], found.rho[1], atol=0.01)


def test_a_solver_names_its_members():
    solver = relaxfv.Solver("su-olson", {"grid.nx": 8, "parameters.N": 2})
    assert solver.variables == ("I[1]", "I[2]", "V")
    solver.state = np.ones((3, 8))
    assert solver.to_dataset().U[-1].values == pytest.approx(1)


def test_an_array_is_refused_by_name():
    with pytest.raises(ValueError, match="family"):
        relaxfv.run("su-olson", {"grid.nx": 8, "initial.V": np.ones(8)})
