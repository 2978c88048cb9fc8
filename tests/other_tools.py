"""Results open in xarray and in VTK's CF reader, and what xarray writes starts a run.

Usage: other_tools.py PROGRAM
"""
import subprocess
import sys
import tempfile

import numpy as np
import xarray as xr
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

PLANE = ["jin-xin-2d-offset", "grid.nx=8", "grid.ny=6", "grid.xmin=-1"]
TIMES = [0, 0.1, 0.2, 0.3, 0.35]


def run(*words):
    subprocess.run([sys.argv[1], "run", *words], check=True, stdout=subprocess.DEVNULL)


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


def check_restart(folder, data):
    state = data[["u", "v", "w"]].isel(time=-1)
    turned = state.transpose("x", "y").isel(y=slice(None, None, -1))
    packed = {"dtype": "int16", "scale_factor": 1e-4, "add_offset": 1.0, "_FillValue": -32768}
    turned.to_netcdf(f"{folder}/packed.nc", encoding={"u": packed, "v": {"dtype": "float32"}})
    (data * 2).assign_attrs(data.attrs).to_netcdf(f"{folder}/edited.nc", format="NETCDF3_64BIT")
    for name, factor, tolerance in [("packed", 1, 1e-4), ("edited", 2, 0)]:
        run(*PLANE, f"initial.file={folder}/{name}.nc", "-o", f"{folder}/again.nc")
        again = xr.load_dataset(f"{folder}/again.nc").isel(time=0)
        assert all(abs(again[k].values - factor * state[k].values).max() <= tolerance for k in "uvw")


with tempfile.TemporaryDirectory() as scratch:
    run(*PLANE, "output.every=0.1", "-o", f"{scratch}/plane.nc")
    result = check_xarray(f"{scratch}/plane.nc")
    check_vtk(f"{scratch}/plane.nc", result)
    check_restart(scratch, result)
print("xarray and VTK read the output")
