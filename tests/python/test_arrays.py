"""Initial data and fields from NumPy and xarray."""
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import EXAMPLES, assert_same_bits

import relaxfv

PLANE = {"grid.nx": 6, "grid.ny": 4, "time.end": 0.1}
U = np.random.default_rng(1).integers(0, 100, (4, 6)).astype(float)
NAMED = xr.DataArray(U, {"y": (np.arange(4) + 0.5) / 4, "x": (np.arange(6) + 0.5) / 6}, ("y", "x"))


def start_from(u):
    return relaxfv.run("jin-xin-2d-smooth", {**PLANE, "initial.u": u})


@pytest.mark.parametrize("u", [
    np.asfortranarray(U), U[::-1, ::-1].copy()[::-1, ::-1], np.repeat(U, 2, axis=1)[:, ::2],
    *(U.astype(kind) for kind in ("i1", ">u2", "i8", "f2", ">f4", ">f8", "g", "c16", "O")),
    U.tolist(), np.ma.array(U), xr.DataArray(U), NAMED, NAMED.T, NAMED.T.drop_vars(["x", "y"]),
    NAMED.isel(x=[3, 1, 0, 2, 5, 4], y=slice(None, None, -1)), NAMED.T.rename(x="X", y="Y"),
    NAMED.assign_coords(x=NAMED.x.round(2), time=3)], ids=lambda u: type(u).__name__)
def test_layout_and_type_do_not_matter(u):
    result = start_from(u)
    np.testing.assert_array_equal(result.u[0], U)
    np.testing.assert_allclose(result.v[0], 0.7 * U, rtol=1e-15)
    assert_same_bits(result, start_from(U))


@pytest.mark.parametrize("u, message", [
    (U.T, r"the array has the shape \(6, 4\), but the grid has \(ny, nx\) = \(4, 6\)"),
    (U.ravel(), r"the array has the shape \(24\)"),
    (NAMED.isel(y=0), r"the array has the shape \(6\)"),
    (U[None], "the array has 3 dimensions"),
    (U[:0], "the array must have from 1"),
    (U + 1j, "the values must be real numbers"),
    (U.astype(str), "the values must be real numbers"),
    ([[1, 2], [3]], ""),
    (np.ma.masked_greater(U, 50), "some values are masked"),
    (np.where(U == U[2, 3], np.nan, U), r"the value at \[2, 3\] is nan"),
    (NAMED.rename(y="time"), "the dimensions must be x, or y and x"),
    (NAMED.assign_coords(x=np.linspace(0, 1, 6)), "x = 0 does not fit the grid"),
])
def test_a_wrong_array_is_refused_by_name(u, message):
    with pytest.raises(ValueError, match=f"^initial.u: {message}"):
        start_from(u)


def test_a_line_is_arranged_by_its_positions_whatever_their_name():
    backwards = xr.DataArray([4, 3, 2, 1], {"r": [0.875, 0.625, 0.375, 0.125]})
    for u in backwards, backwards.to_series(), backwards[::-1].drop_vars("r").to_series():
        result = relaxfv.run("jin-xin-smooth", {"grid.nx": 4, "initial.u": u})
        assert list(result.u[0]) == [1, 2, 3, 4]


def test_a_data_frame_is_arranged_by_its_labels():
    x, y = np.arange(6) + 0.5, 10 * np.arange(4) + 5
    values = x + 10 * y[:, None]
    table = pd.DataFrame(values, index=y, columns=x)
    grid = {"grid.nx": 6, "grid.ny": 4, "grid.xmin": 0, "grid.xmax": 6, "grid.ymin": 0,
            "grid.ymax": 40, "time.end": 0}
    for u in (table.iloc[::-1], table.iloc[:, ::-1].rename(columns=str), pd.DataFrame(values),
              table.rename_axis(index="y", columns="x").T, pd.DataFrame(values[::-1]).iloc[::-1]):
        result = relaxfv.run("jin-xin-2d-smooth", {**grid, "initial.u": u})
        np.testing.assert_array_equal(result.u[0], values)
    with pytest.raises(ValueError, match="does not fit the grid"):
        relaxfv.run("jin-xin-2d-smooth", {**grid, "initial.u": table.set_axis(2 * x, axis=1)})
    solver = relaxfv.Solver("jin-xin-smooth", {"grid.nx": 4})
    frame = pd.DataFrame({"v": [5, 6, 7, 8], "u": [1, 2, 3, 4]}, index=solver.x).iloc[::-1]
    for solver.state in frame, frame.T:
        assert solver.state.tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]


def test_a_lazy_scalar_is_a_number():
    tau = xr.DataArray([0.125, 0.25]).chunk().max()
    for value in tau, tau.data:
        assert relaxfv.run("jin-xin-smooth", {"model.tau": value, "time.end": 0}).tau == 0.25


def test_definitions_take_arrays():
    x = (np.arange(400) + 0.5) / 400
    given = relaxfv.run("sod", {"initial.rho": np.where(x < 0.5, 1, 0.125), "initial.u": x > 2,
                                "initial.p": np.where(x < 0.5, 1, 0.1)})
    xr.testing.assert_allclose(given[["rho", "p"]], relaxfv.run("sod")[["rho", "p"]], rtol=1e-9)
    with pytest.raises(ValueError, match="initial.p: .*cell 200"):
        relaxfv.run("sod", {"initial.p": 0.5 - x})


@pytest.mark.parametrize("case, model_file, key", [
    ("p1-radiation", None, "opacity"), (EXAMPLES / "dusty.ini", EXAMPLES / "dusty.c", "K")])
@pytest.mark.filterwarnings("ignore:.*stays far from this value")
def test_fields_take_arrays(case, model_file, key):
    short = {"time.end": 0.2, "initial.sampling": "point"}
    written = relaxfv.run(case, {**short, f"fields.{key}": "1 + x^2"}, model_file=model_file)
    given = relaxfv.run(case, {**short, f"fields.{key}": written[key]}, model_file=model_file)
    np.testing.assert_array_equal(given[key], written[key])
    for name in written.field_names.split():  # sides hold a field's value at the nearest centre
        np.testing.assert_allclose(given[name], written[name], atol=1e-12 if model_file else 1e-3)


def test_an_array_outranks_a_data_file():
    whole = relaxfv.run(EXAMPLES / "from-data.ini")
    mixed = relaxfv.run(EXAMPLES / "from-data.ini", {"initial.hu": np.full(20, 0.1)})
    np.testing.assert_array_equal(mixed.h[0], whole.h[0])
    np.testing.assert_array_equal(mixed.hu[0], 0.1)


def test_a_run_resumes_with_the_same_array_alone():
    first = relaxfv.run("jin-xin-2d-smooth", {**PLANE, "initial.u": U}, output="out.nc")
    later = {**PLANE, "time.end": 0.2, "output.every": 0.1, "initial.u": U}
    with pytest.raises(ValueError, match="initial.u is <array .*> in the file, but <array"):
        relaxfv.run("jin-xin-2d-smooth", {**later, "initial.u": -U}, output="out.nc", resume=True)
    with pytest.raises(ValueError, match="initial.u: stands for an array"):
        relaxfv.run(first.attrs["case"])
    xr.testing.assert_equal(relaxfv.run(first.attrs["case"], later, output="out.nc", resume=True),
                            relaxfv.run("jin-xin-2d-smooth", later))
