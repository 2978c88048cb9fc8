"""From a sweep's settings to its dimensions and its runs."""
import itertools
import numbers
from typing import Any, Iterable, Mapping, NamedTuple

import numpy as np

from ._assemble import Labels, Place
from ._settings import (Setting, Settings, check_mapping, is_gauge, is_single, takes_array,
                        takes_table, to_setting, unwrap)
from ._task import Inputs, Source, Task, pack_inputs


class Run(NamedTuple):
    place: Place
    label: str
    task: Task


class Plan(NamedTuple):
    axes: dict[str, Labels]
    runs: list[Run]


def _is_one_table(value: Any) -> bool:
    """A list of tables holds files, Series or pairs; a pair holds two rows of numbers or dates."""
    if not isinstance(value, (list, tuple)):
        return hasattr(value, "__array__") and np.asarray(value).dtype.kind != "U"
    return len(value) == 2 and all(
        np.iterable(row) and not is_single(row)
        and (isinstance(value, tuple) or not hasattr(row, "to_xarray"))
        and all(np.ndim(entry) == 0 for entry in itertools.islice(row, 1)) for row in value)


def _is_swept(key: str, value: Any) -> bool:
    if is_single(value) or (takes_array(key) and hasattr(value, "__array__")):
        return False
    if (takes_table(key) and _is_one_table(value)) or (is_gauge(key) and isinstance(value, tuple)):
        return False
    if isinstance(value, (Mapping, set, frozenset, bytes)) or not isinstance(value, Iterable):
        raise ValueError(f"{key}: give one value or a list of them, not a {type(value).__name__}")
    return True


def _label_axis(key: str, values: list[Any], settings: list[Setting]) -> Labels:
    """Numbers stay numbers, arrays are counted, and anything else is its text."""
    if not values:
        raise ValueError(f"{key}: there are no values to sweep")
    texts = [setting.value for setting in settings if isinstance(setting.value, str)]
    for text, repeats in itertools.groupby(sorted(texts)):
        if len(list(repeats)) > 1:
            raise ValueError(f"{key}: the value {text or None} is there twice")
    if len(texts) < len(values):
        return np.arange(len(values))
    labels = np.array(values if all(isinstance(v, numbers.Real) for v in values) else texts)
    return np.array(texts) if labels.dtype == object else labels


def plan(source: Source, settings: Settings) -> Plan:
    axes: dict[str, Labels] = {}
    choices: list[list[Setting]] = []
    for key, given in check_mapping(settings).items():
        is_swept = _is_swept(key, unwrap(given))
        values = [unwrap(value) for value in given] if is_swept else [given]
        choices.append([to_setting(key, value) for value in values])
        if is_swept:
            axes[key] = _label_axis(key, values, choices[-1])
    data: dict[tuple[Setting, ...], Inputs] = {}
    runs = []
    for place, chosen in zip(itertools.product(*(range(len(axis)) for axis in axes.values())),
                             itertools.product(*choices)):
        named = tuple(s for s in chosen
                      if s.key.strip().lower() == "initial.file" or takes_table(s.key.strip()))
        if named not in data:
            data[named] = pack_inputs(source.text, named)
        label = ", ".join(f"{key}={axis[index]}" for (key, axis), index in zip(axes.items(), place))
        runs.append(Run(place, label, Task(source, chosen, data[named])))
    return Plan(axes, runs)
