"""Results go through xarray, CDO and VTK, data come from NumPy, pandas and Fortran, and the library
works under multiprocessing.

Usage: other_tools.py PROGRAM
"""
import ctypes
import multiprocessing
import os
import subprocess
import sys
import tempfile

import numpy as np
import pandas as pd
import xarray as xr
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

PLANE = ["jin-xin-2d-offset", "grid.nx=8", "grid.ny=6", "grid.xmin=-1"]
TIMES = [0, 0.1, 0.2, 0.3, 0.35]
PROGRAM = os.path.abspath(sys.argv[1])
FORMAT_1 = os.path.abspath(os.path.join(os.path.dirname(__file__), "data", "format-1.nc"))


def relaxfv(*words, status=0):
    """Returns what it says on standard error."""
    done = subprocess.run([PROGRAM, *words], capture_output=True, text=True)
    assert done.returncode == status, (words, done.stderr)
    return done.stderr


def run(*words, status=0):
    return relaxfv("run", *words, status=status)


def read(path):
    with open(path, "rb") as file:
        return file.read()


def cdo(*words):
    subprocess.run(["cdo", "-s", *words], check=True)


def check_xarray(path):
    for engine in ["scipy", "netcdf4"]:
        data = xr.load_dataset(path, engine=engine)
        assert data.u.dims == ("time", "y", "x") and list(data.time.values) == TIMES
        assert data.x.values[0] == -0.875 and np.isclose(data.y.values[-1], 2 - 1 / 6)
        assert list(data.invariant_drift.invariant_name.values) == ["u+tau*v+tau*w"]
    return data


def check_vtk(path, data):
    reader = vtkNetCDFCFReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    assert list(reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS())) == TIMES
    reader.SetDimensions("(y, x)")  # ParaView's "Dimensions" menu; the ledger has others
    reader.UpdateTimeStep(0.2)
    image = reader.GetOutput()
    x, y = data.x.values, data.y.values
    assert np.allclose(image.GetBounds()[:4], [x[0], x[-1], y[0], y[-1]]), image.GetBounds()
    shown = vtk_to_numpy(image.GetPointData().GetArray("u"))
    assert np.array_equal(shown, data.u.sel(time=0.2).values.ravel())


def check_restart(data):
    state = data[["u", "v", "w"]].isel(time=-1)
    turned = state.transpose("x", "y").isel(y=slice(None, None, -1))
    packed = {"dtype": "int16", "scale_factor": 1e-4, "add_offset": 1.0, "_FillValue": -32768}
    turned.to_netcdf("packed.nc", encoding={"u": packed, "v": {"dtype": "float32"}})
    (data * 2).assign_attrs(data.attrs).to_netcdf("edited.nc", format="NETCDF3_64BIT")
    for name, factor, tolerance in [("packed", 1, 1e-4), ("edited", 2, 0)]:
        run(*PLANE, f"initial.file={name}.nc", "-o", "again.nc")
        again = xr.load_dataset("again.nc").isel(time=0)
        assert all(abs(again[k] - factor * state[k].values).max() <= tolerance for k in "uvw")


def check_round_trips():
    case = [*PLANE, "boundary.all=fixed", "output.every=0.0625"]
    run(*case, "time.end=0.25", "-o", "first.nc")
    run(*case, "time.end=0.5", "-o", "whole.nc")
    relaxfv("plot", "first.nc", "--variables", "w", "--time", "0.25", "-o", "first.svg")
    first, whole = xr.load_dataset("first.nc"), xr.load_dataset("whole.nc")
    added = first.assign(speed=first.v / first.u, count=first.steps.astype(int))
    copiers = {
        "default": first.to_netcdf,
        "scipy": lambda to: first.to_netcdf(to, engine="scipy"),
        "compressed": lambda to: first.to_netcdf(to, encoding={k: {"zlib": True} for k in "uvw"}),
        "sorted": first[sorted(first.variables)].to_netcdf,
        "added": added.to_netcdf,
        "turned": first.transpose("x", ...).isel(y=slice(None, None, -1)).to_netcdf,
        "late": first.isel(time=slice(2, None)).to_netcdf,
        "last": lambda to: first.isel(time=-1).to_netcdf(to, unlimited_dims=[]),
        "early": whole.sel(time=slice(0, 0.25)).to_netcdf,
        "cdo": lambda to: cdo("copy", "first.nc", to),
        "cdo-zip": lambda to: cdo("-f", "nc4", "-z", "zip", "copy", "first.nc", to),
        "cdo-early": lambda to: cdo("seltimestep,1/5", "whole.nc", to),
    }
    for name, copy in copiers.items():
        path = f"{name}.nc"
        copy(path)
        assert not relaxfv("plot", path, "--variables", "w", "--time", "0.25", "-o", "copy.svg")
        assert read("copy.svg") == read("first.svg"), name
        assert not relaxfv("plot", path, "--ledger", "-o", "ledger.svg")
        assert b"drift of u+tau*v+tau*w" in read("ledger.svg"), name
        assert not run(*PLANE, f"initial.file={path}", "time.end=0", "-o", "start.nc"), name
        assert np.array_equal(xr.load_dataset("start.nc").w[0], first.w[-1]), name
        assert "damaged" not in run(*case, "time.end=0.5", "-o", path, "--resume"), name
        resumed = xr.load_dataset(path)
        assert resumed.time.size >= 5, name
        xr.testing.assert_equal(resumed[list(whole.data_vars)], whole.sel(time=resumed.time))
    resumed = xr.load_dataset("added.nc")
    assert np.array_equal(resumed.speed[:5], added.speed) and resumed.speed[5:].isnull().all()
    assert np.array_equal(resumed["count"][:5], first.steps) and resumed["count"][5:].isnull().all()

    first.isel(y=2).to_netcdf("line.nc")
    assert not relaxfv("plot", "line.nc")
    first.u[-1, 2, 3] += 1
    first.to_netcdf("edited.nc", format="NETCDF3_64BIT")
    before = read("edited.nc")
    assert "damaged or edited" in relaxfv("plot", "edited.nc")
    assert "damaged or edited" in run(*PLANE, "initial.file=edited.nc")
    assert "record 4" in run(*case, "time.end=0.5", "-o", "edited.nc", "--resume", status=2)
    assert read("edited.nc") == before

    cdo("copy", FORMAT_1, "old.nc")
    old = ["euler-heat-riemann", "grid.nx=16", "boundary.left=fixed", "time.end=1"]
    relaxfv("plot", "old.nc")
    run(*old, "initial.file=old.nc")
    assert "turned its times into dates" in run(*old, "-o", "old.nc", "--resume", status=2)


def write_with_fortran(frame, path):
    frame.to_numpy().tofile("values.bin")
    with open("table.f90", "w") as source:
        source.write(f"""
            double precision a(3, {len(frame)})
            open(1, file='values.bin', access='stream'); read(1) a
            open(2, file='{path}'); write(2, *) 'x [m]  ', 'y [m]  ', 'u [m/s]'
            write(2, '(2F10.5, ES26.17)') a
            end""")
    subprocess.run(["gfortran", "table.f90", "-o", "table"], check=True)
    subprocess.run(["./table"], check=True)


def check_tables():
    x, y = np.meshgrid(-1 + (np.arange(8) + 0.5) / 4, (np.arange(6) + 0.5) / 3, indexing="ij")
    u = np.random.default_rng(1).normal(size=x.shape)
    u[3, 2] = 1.5e-120
    frame = pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "u": u.ravel()})
    with_units = frame.rename(columns={"x": "x [m]", "y": "y [m]", "u": "u (m/s)"})
    writers = [
        lambda to: np.savetxt(to, u.T),
        lambda to: np.savetxt(to, u, delimiter=",", header="u(x,y)"),
        lambda to: np.savetxt(to, frame, header="x, y, u"),
        lambda to: np.savetxt(to, frame, delimiter=",", header="Run\nx [m] y [m] u", comments="%"),
        frame.to_csv,
        lambda to: frame.to_csv(to, sep=" "),
        lambda to: with_units.to_csv(to, sep=" "),
        lambda to: with_units.to_csv(to, sep=";", decimal=","),
        lambda to: with_units.to_string(to, float_format="%.17g".__mod__),
        lambda to: frame.set_index(["x", "y"]).to_csv(to, sep="\t"),
        lambda to: write_with_fortran(frame, to),
    ]
    for write in writers:
        write("table.txt")
        assert not run(*PLANE, "initial.file=table.txt", "initial.v=0", "initial.w=0",
                       "time.end=0", "-o", "start.nc")
        assert np.array_equal(xr.load_dataset("start.nc").u[0], u.T), read("table.txt")


def solve_in_library(cells):
    library = ctypes.CDLL(os.path.join(os.path.dirname(PROGRAM), "librelaxfv.so"))
    library.rfv_solver_state.restype = ctypes.POINTER(ctypes.c_double)
    case, solver = ctypes.c_void_p(), ctypes.c_void_p()
    assert library.rfv_case_create(ctypes.byref(case), None) == 0
    for setting in ["model.name=jin-xin", "model.tau=0.1", f"grid.nx={cells}", "time.end=1e-3",
                    "initial.u=sin(2*pi*x)", "initial.v=0"]:
        assert library.rfv_case_set(case, setting.encode(), None) == 0
    assert library.rfv_solver_create(case, ctypes.byref(solver), None) == 0
    assert library.rfv_solver_run(solver, None, None) == 0
    return library.rfv_solver_state(solver)[cells // 3]


def check_multiprocessing():
    os.environ["OMP_NUM_THREADS"] = "2"
    in_parent = solve_in_library(50000)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(solve_in_library, [50000] * 2).get(timeout=120) == [in_parent] * 2


with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    run(*PLANE, "output.every=0.1", "-o", "plane.nc")
    result = check_xarray("plane.nc")
    check_vtk("plane.nc", result)
    check_restart(result)
    check_round_trips()
    check_tables()
    check_multiprocessing()
print("relaxfv works with xarray, CDO, VTK, NumPy, pandas, Fortran and multiprocessing")
