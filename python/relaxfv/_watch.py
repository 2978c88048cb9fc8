"""Long calls into C. They run on a helper thread, as only a thread that is running Python can
take Ctrl-C and draw a progress bar."""
import importlib.util
import sys
import threading
import time
from concurrent.futures import Future
from typing import Any, Callable, Optional, TypeVar

from ._structs import Monitor
from ._threads import limited_to

T = TypeVar("T")
REDRAW_SECONDS = 0.1
QUIET_SECONDS = 0.5


class ProgressBar:
    """Shows once the work has proved long: by default, on a terminal or in a notebook."""

    def __init__(self, label: str, wanted: Optional[bool]) -> None:
        self._label, self._in_notebook = label, "ipykernel" in sys.modules
        has_viewer = self._in_notebook or getattr(sys.stderr, "isatty", bool)()
        self._wanted = has_viewer if wanted is None else wanted
        self._due = time.monotonic() + QUIET_SECONDS
        self._bar: Any = None

    def is_due(self) -> bool:
        return self._wanted and time.monotonic() >= self._due

    def show(self, fraction: float, note: str = "") -> None:
        if not self.is_due():
            return
        self._due = time.monotonic() + REDRAW_SECONDS / 2
        if self._bar is None:
            self._bar = self._open(fraction)
        self._bar.set_postfix_str(note, refresh=False)
        self._bar.update(min(fraction, 1) - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _open(self, fraction: float) -> Any:
        has_widgets = self._in_notebook and importlib.util.find_spec("ipywidgets")
        tqdm = importlib.import_module("tqdm.auto" if has_widgets else "tqdm").tqdm
        return tqdm(desc=self._label, total=1, initial=min(fraction, 1), leave=False, miniters=0,
                    bar_format="{l_bar}{bar}| {remaining} left{postfix}")


def watch(work: Callable[[Monitor], T], label: str, threads: int, progress: Optional[bool],
          may_abandon: bool = False) -> T:
    """An interruption cancels the work and waits for its step to end. Work that cannot stop, such
    as compiling, and that leaves nothing behind, may be abandoned instead."""
    monitor, bar = Monitor(), ProgressBar(label, progress)
    outcome: Future[T] = Future()
    ended = threading.Event()

    def serve(outcome: Future[T]) -> None:
        try:
            if outcome.set_running_or_notify_cancel():
                with limited_to(threads):
                    outcome.set_result(work(monitor))
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            ended.set()

    try:
        threading.Thread(target=serve, args=(outcome,), name="relaxfv").start()
        while not ended.wait(REDRAW_SECONDS):
            bar.show(monitor.fraction)
        return outcome.result()
    except BaseException:
        monitor.cancel = True
        if not outcome.cancel() and not may_abandon:
            ended.wait()
        raise
    finally:
        bar.close()
        del outcome  # or a traceback would keep what the work has made, such as a locked file
