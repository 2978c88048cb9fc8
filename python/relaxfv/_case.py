"""Finding a case, and handing it to the library."""
import ctypes
import difflib
import os
from pathlib import Path
from typing import Iterable, NamedTuple, Optional

from . import _native as native
from ._native import PathName
from ._settings import Setting

SHIPPED = Path(__file__).with_name("cases")
LONGEST_TEXT = 1 << 20  # the library's limit; a byte more lets it say so
LONGEST_PATH = 4096


class CaseText(NamedTuple):
    content: bytes
    path: Optional[str]


def cases() -> list[str]:
    """The names of the shipped cases."""
    return sorted(path.stem for path in SHIPPED.glob("*.ini"))


def to_path(name: str, path: PathName) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise ValueError(f"{name} must be a path, not of the type {type(path).__name__}")
    return os.fsdecode(native.encode(os.path.expanduser(path)))


def read_text(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(LONGEST_TEXT + 1)
    except OSError as cause:
        raise ValueError(f"{path}: cannot read: {cause.strerror}") from None


def find_case(case: PathName) -> CaseText:
    if isinstance(case, str) and (not case or "\n" in case or "\r" in case):
        return CaseText(os.fsencode(case), None)
    if not isinstance(case, (str, os.PathLike)):
        raise ValueError(f"a case is a name, a path or a text, not a {type(case).__name__}")
    path = to_path("case", case)
    if isinstance(case, str) and "/" not in path and not os.path.isfile(path):
        if path.lower() in cases():
            path = str(SHIPPED / f"{path.lower()}.ini")
        elif "." not in path:
            nearest = difflib.get_close_matches(path, cases(), n=1, cutoff=0)[0]
            raise ValueError(f"{path}: no such file or shipped case; did you mean '{nearest}'?")
    return CaseText(read_text(path), path)


def parse(text: CaseText) -> native.Handle:
    return native.Handle(native.case_parse, native.case_destroy, text.content, len(text.content),
                         native.encode(text.path) if text.path else None)


def copy(case: native.Handle) -> native.Handle:
    return native.Handle(native.case_copy, native.case_destroy, case)


def apply(case: native.Handle, settings: Iterable[Setting]) -> None:
    for key, value in settings:
        if isinstance(value, str):
            native.case_set(case, native.encode(f"{key}={value}"))
        else:
            array = value.values
            native.case_use_array(case, native.encode(key), array.ctypes.data, array.ndim,
                                  (ctypes.c_size_t * array.ndim)(*array.shape))


def use_model_file(case: native.Handle, path: str) -> list[str]:
    """Returns the compiler's warnings."""
    said: list[str] = []
    listener = native.TextFunction(lambda _, text: said.append(native.decode(text).rstrip()))
    try:
        native.case_use_model_file(case, native.encode(path), listener, None)
    except ValueError as refusal:
        raise ValueError("\n".join([str(refusal), *said])) from None
    return said


def data_file(case: native.Handle) -> Optional[str]:
    path = ctypes.create_string_buffer(LONGEST_PATH)
    return os.fsdecode(path.value) if native.case_data_file(case, path, len(path)) else None


def table_files(case: native.Handle) -> list[str]:
    path = ctypes.create_string_buffer(LONGEST_PATH)
    found: list[str] = []
    while native.case_table_file(case, len(found), path, len(path)):
        found.append(os.fsdecode(path.value))
    return found
