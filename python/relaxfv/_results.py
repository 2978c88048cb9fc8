"""From the library's results to xarray's."""
import ctypes
import functools
from pathlib import Path
from typing import Any, NamedTuple, Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _native as native


class Column(NamedTuple):
    dimensions: tuple[str, ...]
    values: NDArray[Any]
    attributes: dict[Any, Any]


class Table(NamedTuple):
    """The parts of a Dataset. Making a real one takes longer than a small run, and the GIL."""

    columns: dict[str, Column]
    coordinates: frozenset[str]
    attributes: dict[Any, Any]

    def to_dataset(self) -> xr.Dataset:
        return xr.Dataset(
            {name: tuple(c) for name, c in self.columns.items() if name not in self.coordinates},
            {name: tuple(c) for name, c in self.columns.items() if name in self.coordinates},
            self.attributes)


def to_table(dataset: xr.Dataset) -> Table:
    return Table({str(name): Column(tuple(map(str, v.dims)), v.values, dict(v.attrs))
                  for name, v in dataset.variables.items()},
                 frozenset(map(str, dataset.coords)), dict(dataset.attrs))


class _Loan:
    """Memory of the library's. NumPy keeps this object, and so the owner, as an array's base."""

    def __init__(self, owner: native.Handle, address: int, shape: tuple[int, ...]) -> None:
        self.owner = owner
        self.__array_interface__ = {"data": (address, False), "shape": shape, "typestr": "<f8",
                                    "version": 3}


def borrow(owner: native.Handle, address: int, shape: tuple[int, ...]) -> NDArray[np.float64]:
    return np.asarray(_Loan(owner, address, shape))


@functools.lru_cache(maxsize=1024)
def _describe(name: bytes, meaning: bytes, *dimensions: bytes) -> tuple[str, Any, Any]:
    """The runs of a sweep share these, which saves time under the GIL."""
    attributes = {"long_name": native.decode(meaning), **({"axis": "T"} if name == b"time" else {})}
    return native.decode(name), tuple(map(native.decode, dimensions)), attributes


def _read_shape(result: native.Handle, index: int) -> dict[bytes, int]:
    """Of an array that has more dimensions than its struct."""
    shape: dict[bytes, int] = {}
    length = ctypes.c_size_t()
    while name := native.result_dimension(result, index, len(shape), length):
        shape[name] = length.value
    return shape


def tabulate(result: native.Handle, invariants: Sequence[str]) -> Table:
    """What xarray reads from the file. The result must gain no record after this."""
    columns = {}
    for index, array in enumerate(native.listed(native.result_array, result)):
        shape = dict(zip(array.dimensions[:array.rank], array.lengths))
        if b"member" in shape or b"cell" in shape:
            shape = _read_shape(result, index)
        name, dimensions, about = _describe(array.name, array.meaning, *shape)
        columns[name] = Column(dimensions, borrow(result, array.values, (*shape.values(),)), about)
    coordinates = {name for name, column in columns.items() if column.dimensions == (name,)}
    if invariants:
        columns["invariant_name"] = Column(("invariant",), np.array(invariants, dtype=object), {})
        coordinates.add("invariant_name")
    attributes = {
        native.decode(a.name): native.decode(a.text) if a.text is not None
        else np.int32(a.number) if a.is_integer else np.float64(a.number)
        for a in native.listed(native.result_attribute, result)}
    if "gauge_time" in columns:
        names = np.array(str(attributes["gauge_names"]).split(), dtype=object)
        columns["gauge"] = Column(("gauge",), names, {})
        coordinates |= {"gauge", "gauge_x", "gauge_y"} & columns.keys()
    return Table(columns, frozenset(coordinates), attributes)


def _rename(dataset: xr.Dataset, spelt: str, meant: str) -> xr.Dataset:
    """NetCDF's names are UTF-8, but SciPy takes them for Latin-1."""
    names = {name: str(name).encode(spelt).decode(meant, "replace")
             for name in dataset.variables if not str(name).isascii()}
    if not names:
        return dataset
    renamed = dataset.rename_vars(names)
    renamed.set_close(dataset.close)
    return renamed


def write_file(dataset: xr.Dataset, path: Path) -> None:
    """In the layout that open_file reads."""
    spelt = _rename(dataset, "utf-8", "latin-1")
    spelt.to_netcdf(path, engine="scipy", unlimited_dims=["time"],
                    encoding={name: {"_FillValue": None} for name in spelt.variables})


def open_file(path: str, whole: bool = True, invariants: Sequence[str] = ()) -> xr.Dataset:
    """SciPy reads what relaxfv writes, and unlike the NetCDF library is safe beside runs on other
    threads. A Dataset that is read whole outlasts the file. The names of the `invariants`
    replace the file's, which the first releases left with stray bytes."""
    with open(path, "rb") as file:
        is_classic = file.read(4) in (b"CDF\1", b"CDF\2")
    options: dict[str, Any] = {"engine": "scipy", "mmap": not whole} if is_classic else {}
    read: Any = xr.load_dataset if whole else xr.open_dataset
    dataset: xr.Dataset = read(path, decode_times=False, decode_timedelta=False, **options,
                               drop_variables=["invariant_name"] if invariants else None)
    if is_classic:
        dataset = _rename(dataset, "latin-1", "utf-8")
    if invariants and "invariant" in dataset.dims:
        names = np.array(invariants[:dataset.sizes["invariant"]], dtype=object)
        dataset.coords["invariant_name"] = "invariant", names
    return dataset


def with_gauges(dataset: xr.Dataset, path: str, whole: bool) -> xr.Dataset:
    """Adds the series from the file beside a result's, under the names that they have in memory."""
    if "gauge_names" not in dataset.attrs:
        return dataset
    series = open_file(path.removesuffix(".nc") + ".gauges.nc", whole)
    names = {name: f"{name}_gauge" if name in series.data_vars else f"gauge_{name}"
             for name in series.variables if name != "gauge"}
    for name, variable in series.rename(names).variables.items():
        if name in ("gauge_time", "gauge_x", "gauge_y"):
            variable.attrs = {"long_name": str(name).removeprefix("gauge_")}
        if str(name).endswith("_gauge"):
            dataset[name] = variable
        else:
            dataset.coords[name] = variable
    return dataset
