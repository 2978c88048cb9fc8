"""One run of a sweep, with all the files that it needs, so that any machine can do it."""
import functools
import hashlib
import itertools
import os
import re
import tempfile
from concurrent.futures import CancelledError
from dataclasses import dataclass
from pathlib import Path
from typing import Container, Iterator, NamedTuple, Optional

from . import _case
from . import _native as native
from ._engine import Engine
from ._monitors import Channel, watched
from ._results import Table
from ._settings import Setting
from ._threads import leave_first_place, limited_to

INCLUDE = re.compile(rb'^[ \t]*#[ \t]*include[ \t]*["<]([^">\0\n]+)[">]', re.MULTILINE)
MOST_FORMER_DIGESTS = 1023  # every choice for five settings, in about 10 ms


@dataclass(frozen=True)
class File:
    path: str
    content: bytes

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Source:
    """What all runs share. `model` is any model file, and then the headers that it includes."""

    text: _case.CaseText
    model: tuple[File, ...]


class Inputs(NamedTuple):
    """The initial.file, and the files of the tables."""

    data: Optional[File]
    tables: tuple[Optional[File], ...]

    def files(self) -> list[File]:
        return [file for file in (self.data, *self.tables) if file]


class Outcome(NamedTuple):
    table: Table
    warnings: list[str]


def pack_model(path: str) -> tuple[File, ...]:
    """Looks for headers as the compiler does: beside the includer, and then beside the model."""
    folder = os.path.realpath(os.path.dirname(path))
    files = [File(os.path.join(folder, os.path.basename(path)), _case.read_text(path))]
    for file in files:  # which grows
        for name in map(os.fsdecode, INCLUDE.findall(file.content)):
            places = [os.path.join(place, name) for place in (os.path.dirname(file.path), folder)]
            found = next(filter(os.path.isfile, places), None)
            if found and all(other.path != os.path.normpath(found) for other in files):
                files.append(File(os.path.normpath(found), Path(found).read_bytes()))
    return tuple(files)


def _pack(path: Optional[str]) -> Optional[File]:
    try:
        return File(path, Path(path).read_bytes()) if path else None
    except OSError:
        return None


def pack_inputs(text: _case.CaseText, settings: tuple[Setting, ...]) -> Inputs:
    """Where there is a file that cannot be read, the run will say why."""
    try:
        case = _case.parse(text)
        _case.apply(case, settings)
    except ValueError:
        return Inputs(None, ())
    return Inputs(_pack(_case.data_file(case)), tuple(map(_pack, _case.table_files(case))))


def _unpack(file: File, root: str) -> str:
    """Below `root`, a file keeps its whole path, which messages can then show."""
    path = Path(root + os.path.abspath(file.path))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(file.content)
    return str(path)


@functools.lru_cache(maxsize=8)
def load(source: Source) -> tuple[native.Handle, list[str]]:
    """The case to copy for each run, and the compiler's warnings."""
    case = _case.parse(source.text)
    if not source.model:
        return case, []
    with tempfile.TemporaryDirectory(prefix="relaxfv-") as folder:
        root = os.path.realpath(folder)
        paths = [_unpack(file, root) for file in source.model]
        try:
            return case, [said.replace(root, "") for said in _case.use_model_file(case, paths[0])]
        except ValueError as refusal:
            raise ValueError(str(refusal).replace(root, "")) from None


class _NumPy2Text(str):
    def __repr__(self) -> str:
        return f"np.str_({super().__repr__()})"


@dataclass(frozen=True, eq=False)
class Task:
    source: Source
    settings: tuple[Setting, ...]
    inputs: Inputs

    @functools.cached_property
    def _parts(self) -> list[object]:
        parts: list[object] = [native.version(), self.source.text.content]
        parts += [file.digest for file in (*self.source.model, *self.inputs.files())]
        for key, value in self.settings:
            arrays = [] if isinstance(value, str) else [value.values, *value.coordinates.values()]
            parts += [key, [(a.shape, hashlib.sha256(a.data).digest()) for a in arrays] or value]
        return parts

    def _hash(self, from_numpy: Container[int]) -> str:
        parts = [_NumPy2Text(part) if at in from_numpy else part
                 for at, part in enumerate(self._parts)]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]

    @functools.cached_property
    def digest(self) -> str:
        """Of all that decides the result. Where the files lie does not."""
        return self._hash(())

    def former_digests(self) -> Iterator[str]:
        """Under NumPy 2, the first release hashed keys and values that came out of an array in
        another spelling. Any of them may have, and most likely few."""
        places = range(len(self._parts) - 2 * len(self.settings), len(self._parts))
        texts = [at for at in places if isinstance(self._parts[at], str)]
        choices = (chosen for count in range(len(texts))
                   for chosen in itertools.combinations(texts, count + 1))
        return map(self._hash, itertools.islice(choices, MOST_FORMER_DIGESTS))

    def start(self) -> tuple[Engine, list[str]]:
        shared, messages = load(self.source)
        case = _case.copy(shared)
        _case.apply(case, self.settings)
        if not self.inputs.files():
            return Engine(case, self.settings), messages
        with tempfile.TemporaryDirectory(prefix="relaxfv-") as root:
            if self.inputs.data:
                native.case_use_data_copy(case, native.encode(_unpack(self.inputs.data, root)))
            for index, file in enumerate(self.inputs.tables):
                if file:
                    native.case_use_table_copy(case, index, native.encode(_unpack(file, root)))
            try:
                engine = Engine(case, self.settings)
            except ValueError as refusal:
                raise ValueError(str(refusal).replace(root, "")) from None
        return engine, messages + [said.replace(root, "") for said in engine.new_warnings()]


def perform(task: Task, threads: int, channel: Channel) -> Outcome:
    with limited_to(threads), watched(channel) as monitor:
        if threads == 1:
            leave_first_place()
        if monitor.cancel:
            raise CancelledError("the sweep was stopped")
        engine, messages = task.start()
        messages = messages + engine.new_warnings()
        result = engine.start_result()
        engine.run(monitor, result)
        return Outcome(engine.tabulate(result), messages + engine.new_warnings())
