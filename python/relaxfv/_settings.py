"""From Python's values to those of a case's keys."""
import decimal
import numbers
import os
from typing import Any, Mapping, NamedTuple, Optional, Union

import numpy as np

from ._arrays import Cells, to_cells, to_doubles, to_table_rows

Settings = Optional[Mapping[str, Any]]


class Setting(NamedTuple):
    key: str
    value: Union[str, Cells]


def takes_array(key: str) -> bool:
    return str(key).lower().startswith(("initial.", "fields."))


def takes_table(key: str) -> bool:
    return str(key).lower().startswith("tables.") and str(key).count(".") == 1


def is_gauge(key: str) -> bool:
    return str(key).lower().startswith("gauges.")


def unwrap(value: Any) -> Any:
    """An array of no dimensions is a single value."""
    is_single = hasattr(value, "__array__") and getattr(value, "ndim", None) == 0
    is_plain = not isinstance(value, (np.generic, np.ma.MaskedArray))
    return np.asarray(value).item() if is_single and is_plain else value


def is_single(value: Any) -> bool:
    return value is None or isinstance(value, (str, os.PathLike, numbers.Number, np.generic))


def _to_plain_text(text: str) -> str:
    """NumPy's strings are of a subclass, whose repr depends on its version."""
    return str.__str__(text)


def _spell(key: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, (str, os.PathLike)):
        return _to_plain_text(os.fsdecode(value))
    if isinstance(value, (bool, np.bool_)):
        return "yes" if value else "no"
    if isinstance(value, (numbers.Integral, decimal.Decimal)):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, (list, tuple)) and value and all(isinstance(v, str) for v in value):
        return ", ".join(value)
    if key.lower().startswith(("scheme.explicit_", "scheme.implicit_")) or is_gauge(key):
        return ", ".join(_spell(key, entry) for entry in to_doubles(key, value).flat)
    arrays = ", an array" if takes_array(key) else ""
    raise ValueError(f"{key}: the value must be a real number, a string{arrays} or None, not of "
                     f"the type {type(value).__name__}")


def to_setting(key: str, value: Any) -> Setting:
    if not isinstance(key, str):
        raise ValueError(f"a key is a string such as 'model.tau', not {key!r}")
    key, value = _to_plain_text(key), unwrap(value)
    is_array = hasattr(value, "__array__") or isinstance(value, (list, tuple, range))
    if takes_array(key) and is_array and not is_single(value):
        return Setting(key, to_cells(key, value))
    if takes_table(key) and not is_single(value):
        return Setting(key, to_table_rows(key, value))
    return Setting(key, _spell(key, value))


def check_mapping(settings: Settings) -> Mapping[str, Any]:
    if settings is not None and not isinstance(settings, Mapping):
        raise ValueError("settings are a dict such as {'model.tau': 0.02}, not of the type "
                         f"{type(settings).__name__}")
    return settings or {}


def to_settings(settings: Settings) -> tuple[Setting, ...]:
    return tuple(to_setting(key, value) for key, value in check_mapping(settings).items())
