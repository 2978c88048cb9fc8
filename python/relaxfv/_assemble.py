"""Many runs as one Dataset. xarray's concat, one dimension after another, would take longer than
hundreds of small runs, and cannot leave gaps for those that failed."""
import math
import os
from typing import Any, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ._results import Column, Table

Labels = NDArray[Any]
Place = tuple[int, ...]
ROUNDING = 8 * np.finfo(float).eps  # of the few operations that give a cell's centre or a time


def _label_column(dimension: str) -> str:
    return "invariant_name" if dimension == "invariant" else dimension


def _labels(table: Table) -> dict[str, Labels]:
    """Along each dimension; where it has no coordinate, they count."""
    lengths = {dimension: length for column in table.columns.values()
               for dimension, length in zip(column.dimensions, column.values.shape)}
    return {dimension: table.columns[_label_column(dimension)].values
            if _label_column(dimension) in table.columns else np.arange(length)
            for dimension, length in lengths.items()}


def _join_numbers(labels: Sequence[Labels],
                  distinct: Labels) -> tuple[Labels, list[Optional[Labels]]]:
    """Two grids may round one place differently. Labels of a single run are never merged."""
    gaps = np.concatenate([np.diff(np.sort(own)) for own in labels])
    blur = min(ROUNDING * abs(distinct).max(initial=0), gaps.min(initial=np.inf) / 1000)
    joined = distinct[np.diff(distinct, prepend=-np.inf) > blur]
    return joined, [np.searchsorted(joined, own, side="right") - 1 for own in labels]


def _join(labels: Sequence[Labels]) -> tuple[Labels, list[Optional[Labels]]]:
    """Their union, and where in it each one's lie; None for all of it, in order."""
    if len({own.size for own in labels}) == 1 and (np.array(labels) == labels[0]).all():
        return labels[0], [None] * len(labels)
    every = np.concatenate(labels)
    if every.dtype.kind == "f" and np.isfinite(every).all():
        return _join_numbers(labels, np.unique(every))
    joined = (np.unique(every) if every.dtype.kind in "iuf"
              else np.array(list(dict.fromkeys(every)), dtype=every.dtype))
    order = np.argsort(joined)
    return joined, [order[np.searchsorted(joined, own, sorter=order)] for own in labels]


def _align(runs: Mapping[Place, Table]) -> tuple[dict[str, Labels], dict[str, dict[Place, Any]]]:
    """The same by dimension, for the runs that have it."""
    found: dict[str, dict[Place, Labels]] = {}
    for place, table in runs.items():
        for dimension, own in _labels(table).items():
            found.setdefault(dimension, {})[place] = own
    joined, positions = {}, {}
    for dimension, labels in found.items():
        joined[dimension], spots = _join(list(labels.values()))
        positions[dimension] = {at: spot for at, spot in zip(labels, spots) if spot is not None}
    return joined, positions


def _blank(name: str, shape: Place, parts: Sequence[Column]) -> NDArray[Any]:
    kinds = {part.values.dtype.kind for part in parts}
    dtype = float if kinds <= set("biuf") else complex if kinds <= set("biufc") else object
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2:
        raise MemoryError(f"{name}, over the cells and times of all runs, needs {size / 1e9:.3g} "
                          "GB; keep less of each run with reduce=")
    return np.full(shape, np.nan, dtype)


def _equal(a: Any, b: Any) -> bool:
    are_arrays = isinstance(a, np.ndarray) or isinstance(b, np.ndarray)
    return bool(np.array_equal(a, b) if are_arrays else a == b)


def _shared(attributes: Sequence[Mapping[Any, Any]]) -> dict[Any, Any]:
    if all(other is attributes[0] for other in attributes):
        return dict(attributes[0])
    return {key: value for key, value in attributes[0].items()
            if all(key in other and _equal(other[key], value) for other in attributes)}


def assemble(axes: Mapping[str, Labels], runs: Mapping[Place, Table]) -> Table:
    """Coordinates are the union of the runs', and values are NaN where a run has none."""
    joined, positions = _align(runs)
    columns = {key: Column((key,), values, {}) for key, values in axes.items()}
    for name in dict.fromkeys(name for table in runs.values() for name in table.columns):
        parts = {place: table.columns[name] for place, table in runs.items()
                 if name in table.columns}
        dimensions = max((part.dimensions for part in parts.values()), key=len)
        attributes = _shared([part.attributes for part in parts.values()])
        if len(dimensions) == 1 and name == _label_column(dimensions[0]):
            columns[name] = Column(dimensions, joined[dimensions[0]], attributes)
            continue
        shape = (*map(len, axes.values()), *(len(joined[dimension]) for dimension in dimensions))
        values = _blank(name, shape, list(parts.values()))
        is_aligned = not any(positions[dimension] for dimension in dimensions)
        for place, part in parts.items():
            if part.dimensions != dimensions:
                raise ValueError(f"{name} has the dimensions {dimensions} in one run and "
                                 f"{part.dimensions} in another; sweep them apart, or use reduce=")
            if is_aligned:
                values[(*place, ...)] = part.values
            else:
                values[place][np.ix_(*(
                    positions[dimension].get(place, np.arange(length))
                    for dimension, length in zip(dimensions, part.values.shape)))] = part.values
        columns[name] = Column((*axes, *dimensions), values, attributes)
    return Table(columns, frozenset(axes).union(*(table.coordinates for table in runs.values())),
                 _shared([table.attributes for table in runs.values()]))
