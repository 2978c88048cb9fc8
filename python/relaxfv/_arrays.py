"""From users' arrays to the library's: doubles, with x running fastest and coordinates rising."""
import datetime
import numbers
from dataclasses import dataclass, field
from typing import Any, Mapping, Optional, Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Doubles = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Cells:
    """A copy of an array, and any coordinates that came with it."""

    name: str
    values: Doubles
    coordinates: Mapping[str, Doubles] = field(default_factory=dict)

    def check_axis(self, axis: str, centres: Doubles, width: float) -> None:
        """Of an array that has the grid's shape. As in a file, coordinates may have few digits."""
        given = self.coordinates[axis]
        misfits = np.flatnonzero(~(abs(given - centres) <= 0.2 * width))
        if misfits.size:
            raise ValueError(
                f"{self.name}: {axis} = {given[misfits[0]]:.9g} does not fit the grid, whose "
                f"{centres.size} cell centres run from {centres[0]:.9g} to {centres[-1]:.9g}; "
                "interpolate to those, or give the .values alone")


def to_doubles(name: str, given: Any) -> Doubles:
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call]
        raise ValueError(f"{name}: some values are masked")
    try:
        array = np.asarray(given)
    except ValueError as cause:
        raise ValueError(f"{name}: {cause}") from None
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype == object and all(isinstance(value, numbers.Real) for value in array.flat):
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name}: the values must be real numbers, not {array.dtype}")
    with np.errstate(over="ignore"):  # the library refuses the infinity
        return np.array(array, dtype=np.float64, order="C")


def _name_axes(name: str, given: xr.DataArray) -> xr.DataArray:
    """Gives it the dimensions x or y and x, in that order. Any other names could be either way."""
    spelled = [str(dimension).lower() for dimension in given.dims]
    is_unnamed = given.ndim == 2 and all(axis.startswith("dim_") for axis in spelled)
    if given.ndim == 1 or is_unnamed:
        spelled = ["y", "x"][-given.ndim:]
    if sorted(spelled) not in (["x"], ["x", "y"]):
        raise ValueError(f"{name}: the dimensions must be x, or y and x, not {given.dims}")
    coordinates = {axis: given[dimension].data for axis, dimension in zip(spelled, given.dims)
                   if dimension in given.coords}
    return xr.DataArray(given.data, coordinates, spelled).transpose(..., "x")


def _to_positions(labels: Any) -> Optional[Doubles]:
    """What pandas' labels say of the cells' places. A CSV file's header gives numbers as text.
    Integers mostly count the rows, and are places only if they fall in even steps of over 1."""
    numbers = np.asarray(labels)
    if numbers.dtype.kind not in "iuf":
        try:
            numbers = np.array([float(str(label)) for label in labels])
        except ValueError:
            return None
    positions = numbers.astype(np.float64)
    if labels.dtype.kind == "f" or (positions % 1).any():
        return positions
    steps = np.unique(np.diff(positions))
    return positions if steps.size == 1 and steps[0] < -1 else None


def _from_pandas(given: Any) -> xr.DataArray:
    """A DataFrame's rows run along x, unless the names of its index and columns say otherwise."""
    named = [str(labels.name).lower() for labels in given.axes]
    is_turned = given.ndim == 2 and (named[0] == "x" or named[1] == "y")
    axes = ["x", "y"] if is_turned else ["y", "x"][-given.ndim:]
    found = {axis: _to_positions(labels) for axis, labels in zip(axes, given.axes)}
    return xr.DataArray(np.asarray(given), {axis: positions for axis, positions in found.items()
                                            if positions is not None}, axes)


def _is_from_pandas(given: Any) -> bool:
    return hasattr(given, "to_xarray") and hasattr(given, "axes")


def to_cells(name: str, given: Any) -> Cells:
    if _is_from_pandas(given):
        given = _from_pandas(given)
    if not isinstance(given, xr.DataArray):
        return Cells(name, to_doubles(name, given))
    named = _name_axes(name, given)
    axes = [str(axis) for axis in named.dims if axis in named.coords]
    named = named.sortby(axes) if axes else named
    return Cells(name, to_doubles(name, named.values),
                 {axis: to_doubles(f"{name}: {axis}", named[axis].values) for axis in axes})


def _to_arguments(name: str, given: Any) -> Doubles:
    """Dates and durations count seconds from the first, as in a file."""
    labels = np.asarray(given)
    if labels.dtype == object and labels.size and isinstance(labels.flat[0], datetime.date):
        labels = np.array([np.timedelta64(label - labels.flat[0]) for label in labels.flat])
    if labels.dtype.kind in "mM":
        return to_doubles(name, (labels - labels[:1]) / np.timedelta64(1, "s"))
    return to_doubles(name, given)


def _split_table(name: str, given: Any) -> tuple[Any, Any]:
    if isinstance(given, xr.DataArray) and given.ndim == 1 and given.dims[0] in given.coords:
        return given[given.dims[0]].values, given.values
    if _is_from_pandas(given):
        columns = [given] if given.ndim == 1 else [column for _, column in given.items()]
        index = given.index
        if (len(columns) == 1 and type(index).__name__ == "RangeIndex" and not index.name
                and (index.start, index.step) == (0, 1)):
            raise ValueError(f"{name}: its index only counts the rows; index it by its argument")
        if len(columns) <= 2:
            return index if len(columns) == 1 else columns[0], columns[-1]
    elif np.iterable(given):
        parts = list(given)
        if len(parts) == 2 and all(np.ndim(part) == 1 for part in parts):
            return parts[0], parts[1]
    raise ValueError(f"{name}: a table is a file, a pair (arguments, values), a Series, or a "
                     "DataFrame of two columns")


def to_table_rows(name: str, given: Any) -> Cells:
    arguments, values = _split_table(name, given)
    rows = _to_arguments(name, arguments), to_doubles(name, values)
    if len(rows[0]) != len(rows[1]):
        raise ValueError(f"{name}: there are {len(rows[0])} arguments, but {len(rows[1])} values")
    for kind, row in zip(("argument", "value"), rows):
        gaps = np.flatnonzero(~np.isfinite(row))
        if gaps.size:
            raise ValueError(f"{name}: the {kind} at [{gaps[0]}] is {row[gaps[0]]}")
    return Cells(name, np.stack(rows))


def _split_frame(frame: Any, variables: Sequence[str], shape: tuple[int, ...]) -> list[Any]:
    """A 1D state has a column or a row for each variable: by name, or else rows in their order."""
    for table in (frame, frame.T):
        if all(name in table.columns for name in variables):
            return [table[name] for name in variables]
    if len(frame) != len(variables):
        raise _misshapen("state", frame.shape, (len(variables), *shape), "variables, ")
    return [row for _, row in frame.iterrows()]


def to_planes(given: Any, variables: Sequence[str], shape: tuple[int, ...]) -> list[Cells]:
    """Splits a state: an array, or a Dataset or DataArray that may name its variables."""
    if isinstance(given, xr.DataArray) and "variable" in given.indexes:
        given = given.to_dataset("variable")
    if isinstance(given, xr.Dataset):
        for name in variables:
            if name not in given:
                raise ValueError(f"state: it lacks the variable {name}")
        planes = [given[name] for name in variables]
    elif _is_from_pandas(given) and given.ndim == 2 and len(shape) == 1:
        planes = _split_frame(given, variables, shape)
    elif isinstance(given, (list, tuple)) and len(given) == len(variables):
        planes = list(given)
    else:
        if isinstance(given, xr.DataArray):
            axes = [dimension for dimension in given.dims if str(dimension).lower() in ("x", "y")]
            given = given.transpose(..., *axes)
        else:
            given = to_doubles("state", given)
        if given.shape[:1] != (len(variables),) or given.ndim != 1 + len(shape):
            raise _misshapen("state", given.shape, (len(variables), *shape), "variables, ")
        planes = list(given)
    cells = [to_cells(f"state of {name}", plane) for name, plane in zip(variables, planes)]
    for plane in cells:
        if plane.values.shape != shape:
            raise _misshapen(plane.name, plane.values.shape, shape, "")
    return cells


def _misshapen(name: str, found: tuple[int, ...], wanted: tuple[int, ...], lead: str) -> ValueError:
    axes = "ny, nx" if len(wanted) - bool(lead) == 2 else "nx"
    return ValueError(f"{name}: the array has the shape ({', '.join(map(str, found))}), but the "
                      f"solver has ({lead}{axes}) = ({', '.join(map(str, wanted))})")
