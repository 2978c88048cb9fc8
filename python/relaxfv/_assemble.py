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


def _label_column(dimension: str) -> str:
    return "invariant_name" if dimension == "invariant" else dimension


def _labels(table: Table) -> dict[str, Labels]:
    """Along each dimension; where it has no coordinate, they count."""
    lengths = {dimension: length for column in table.columns.values()
               for dimension, length in zip(column.dimensions, column.values.shape)}
    return {dimension: table.columns[_label_column(dimension)].values
            if _label_column(dimension) in table.columns else np.arange(length)
            for dimension, length in lengths.items()}


def _join(labels: Sequence[Labels]) -> Labels:
    if all(np.array_equal(labels[0], other) for other in labels[1:]):
        return labels[0]
    joined = np.concatenate(labels)
    if joined.dtype.kind in "iuf":
        return np.asarray(np.unique(joined))
    return np.array(list(dict.fromkeys(joined)), dtype=joined.dtype)


def _positions(own: Labels, joined: Labels) -> Optional[Labels]:
    """None if they are all of them, in order."""
    if np.array_equal(own, joined):
        return None
    order = np.argsort(joined)
    return np.asarray(order[np.searchsorted(joined, own, sorter=order)])


def _blank(name: str, shape: Place, parts: Sequence[Column]) -> NDArray[Any]:
    kinds = {part.values.dtype.kind for part in parts}
    dtype = float if kinds <= set("biuf") else complex if kinds <= set("biufc") else object
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2:
        raise MemoryError(f"{name}, over the cells and times of all runs, needs {size / 1e9:.3g} "
                          "GB; keep less of each run with reduce=")
    return np.full(shape, np.nan, dtype)


def _shared(attributes: Sequence[Mapping[Any, Any]]) -> dict[Any, Any]:
    return {key: value for key, value in attributes[0].items()
            if all(key in other and (np.array_equal(other[key], value)
                                     if isinstance(value, np.ndarray) else other[key] == value)
                   for other in attributes)}


def assemble(axes: Mapping[str, Labels], runs: Mapping[Place, Table]) -> Table:
    """Coordinates are the union of the runs', and values are NaN where a run has none."""
    labels = {place: _labels(table) for place, table in runs.items()}
    joined = {dimension: _join([own[dimension] for own in labels.values() if dimension in own])
              for dimension in {dimension for own in labels.values() for dimension in own}}
    positions = {place: {dimension: _positions(values, joined[dimension])
                         for dimension, values in own.items()} for place, own in labels.items()}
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
        for place, part in parts.items():
            if part.dimensions != dimensions:
                raise ValueError(f"{name} has the dimensions {dimensions} in one run and "
                                 f"{part.dimensions} in another; sweep them apart, or use reduce=")
            spots = [positions[place][dimension] for dimension in dimensions]
            if all(spot is None for spot in spots):
                values[(*place, ...)] = part.values
            else:
                values[place][np.ix_(*(np.arange(length) if spot is None else spot for spot, length
                                       in zip(spots, part.values.shape)))] = part.values
        columns[name] = Column((*axes, *dimensions), values, attributes)
    return Table(columns, frozenset(axes).union(*(table.coordinates for table in runs.values())),
                 _shared([table.attributes for table in runs.values()]))
