"""Families of variables, whose members are the planes of a state."""
import itertools
from typing import Any, Mapping

import xarray as xr

Indices = dict[str, range]


def name_members(name: str, indices: Indices) -> list[str]:
    """Such as f[1,1], f[1,2] and so on; a plain variable keeps its name."""
    return [f"{name}[{','.join(map(str, values))}]" if values else name
            for values in itertools.product(*indices.values())]


def split_families(given: Any, families: Mapping[str, Indices]) -> Any:
    """Turns a Dataset with families into a list of its planes, and leaves anything else."""
    if not isinstance(given, xr.Dataset) or not any(families.values()):
        return given
    planes = []
    for name, indices in families.items():
        if name not in given:
            raise ValueError(f"state: it lacks the variable {name}")
        array = given[name]
        for index, values in indices.items():
            if array.sizes.get(index) != len(values):
                raise ValueError(f"state of {name}: it needs the dimension {index}, "
                                 f"of length {len(values)}")
            if index in array.indexes and sorted(array.indexes[index]) != list(values):
                raise ValueError(f"state of {name}: {index} must run from {values[0]} to "
                                 f"{values[-1]}")
            array = array.sortby(index) if index in array.indexes else array
        planes += [array.isel(dict(zip(indices, place)), drop=True) for place
                   in itertools.product(*(range(len(values)) for values in indices.values()))]
    return planes
