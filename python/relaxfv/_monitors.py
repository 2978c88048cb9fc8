"""Following and stopping a sweep's runs, wherever an executor has put them. A Future cannot stop
a task that has begun, so each run looks at a monitor after every step."""
import mmap
import os
import tempfile
import threading
import weakref
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any, Iterable, Iterator, NamedTuple, Optional, Union

from ._structs import Monitor

STRIDE = 128  # bytes, so that no two runs write to one cache line


class Address(NamedTuple):
    """Of a monitor in a file that all processes of this machine can map."""

    path: str
    offset: int


Channel = Union[Monitor, Address]
_unmapped: dict[Address, Monitor] = {}  # of this worker's runs, if it cannot see their file


def _map(address: Address) -> Optional[Monitor]:
    try:
        with open(address.path, "r+b") as file:
            return Monitor.from_buffer(mmap.mmap(file.fileno(), 0), address.offset)
    except (OSError, ValueError):
        return None


@contextmanager
def watched(channel: Channel) -> Iterator[Monitor]:
    """The run's own end of a channel."""
    monitor = channel if isinstance(channel, Monitor) else _map(channel)
    if monitor is not None:
        yield monitor
        return
    assert isinstance(channel, Address)
    try:
        yield _unmapped.setdefault(channel, Monitor())
    finally:
        _unmapped.pop(channel, None)


def _cancel_unmapped(path: str) -> None:
    for address, monitor in list(_unmapped.items()):
        if address.path == path:
            monitor.cancel = True


def _remove(path: str, owner: int) -> None:
    if os.getpid() == owner:
        with suppress(OSError):
            os.unlink(path)


class Board:
    """A monitor for each run. If it is shared, they are in a file."""

    def __init__(self, runs: int, is_shared: bool) -> None:
        self._path = ""
        memory: Any = bytearray(STRIDE * runs)
        if is_shared and runs:
            folder = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
            with tempfile.NamedTemporaryFile(prefix="relaxfv-", dir=folder, delete=False) as file:
                self._path = file.name
                self._remove = weakref.finalize(self, _remove, file.name, os.getpid())
                file.write(memory)
                file.flush()
                memory = mmap.mmap(file.fileno(), 0)
        self.monitors = [Monitor.from_buffer(memory, STRIDE * run) for run in range(runs)]

    def channel(self, run: int) -> Channel:
        return Address(self._path, STRIDE * run) if self._path else self.monitors[run]

    def cancel(self, client: Any) -> None:
        """Dask's client reaches the workers on other machines too."""
        for monitor in self.monitors:
            monitor.cancel = True
        if client is not None:
            with suppress(Exception):  # a cluster that is gone has no runs to stop
                client.run(_cancel_unmapped, self._path, on_error="ignore")

    def close_after(self, futures: Iterable["Future[Any]"]) -> None:
        """A run that is already queued must still find that it is cancelled."""
        left, lock = set(futures), threading.Lock()

        def note_end(future: Optional["Future[Any]"]) -> None:
            with lock:
                left.discard(future)  # type: ignore[arg-type]
                if self._path and not left:
                    self._remove()

        for future in list(left):
            future.add_done_callback(note_end)
        note_end(None)
