"""Handing a sweep's runs to an executor, and taking them back as they end."""
import threading
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, Callable, Optional, Sequence

from . import _native as native
from ._monitors import Board, Channel
from ._plan import Run
from ._structs import Monitor
from ._task import Outcome, perform
from ._threads import MOST_THREADS, choose_threads, threads_are_bound, usable_cores
from ._watch import REDRAW_SECONDS, ProgressBar


class Dispatcher:
    def __init__(self, executor: Any, cores: Optional[int], threads: Optional[int]) -> None:
        if executor is not None and cores is not None:
            raise ValueError("give executor or cores, not both")
        self._dask_client = executor if hasattr(executor, "get_executor") else None
        if self._dask_client is not None:
            executor = executor.get_executor(pure=False)  # or it would merge equal tasks
        if executor is not None and not hasattr(executor, "submit"):
            raise ValueError("executor must be one of concurrent.futures, or a Dask client, not of "
                             f"the type {type(executor).__name__}")
        self._executor: Optional[Executor] = executor
        self._cores = (usable_cores() if cores is None
                       else native.whole_number("cores", cores, 1, MOST_THREADS))
        self._threads = None if threads is None else choose_threads(threads)

    def _share_cores(self, runs: int) -> tuple[int, int]:
        """Runs at once, and threads for each. Whole runs share cores better than threads do."""
        workers = max(1, min(runs, self._cores // (self._threads or 1)))
        would_collide = self._executor or (workers > 1 and threads_are_bound())
        return workers, self._threads or (1 if would_collide else self._cores // workers)

    def perform(self, runs: Sequence[Run], receive: Callable[[Run, "Future[Outcome]"], None],
                bar: ProgressBar) -> None:
        """Calls `receive` on this thread. An interruption cancels the runs that have not ended."""
        workers, threads = self._share_cores(len(runs))
        executor = self._executor or ThreadPoolExecutor(workers, "relaxfv")
        ended: deque[Future[Outcome]] = deque()
        open_runs: dict[Future[Outcome], tuple[Run, Monitor]] = {}
        all_ended = threading.Event()
        board = Board(len(runs), is_shared=not isinstance(executor, ThreadPoolExecutor))

        def note_end(future: Future[Outcome]) -> None:
            """Waking this thread for each short run would take a core from the next."""
            ended.append(future)
            if len(ended) >= len(open_runs):
                all_ended.set()

        try:
            for index, run in enumerate(runs):
                future = _submit(executor, run, threads, board.channel(index))
                open_runs[future] = run, board.monitors[index]
                future.add_done_callback(note_end)
            while open_runs:
                if ended:
                    future = ended.popleft()
                    receive(open_runs.pop(future)[0], future)
                elif all_ended.wait(REDRAW_SECONDS):
                    all_ended.clear()
                if bar.is_due():
                    done = len(runs) - len(open_runs)
                    begun = sum(monitor.fraction for _, monitor in open_runs.values())
                    bar.show((done + begun) / len(runs), f"{done} of {len(runs)} runs")
        finally:
            for future in reversed(open_runs):
                future.cancel()
            board.cancel(self._dask_client if open_runs else None)
            board.close_after(open_runs)
            if not self._executor:
                executor.shutdown(wait=not open_runs, cancel_futures=True)
            for future, (run, _) in open_runs.items():
                if future.done() and not future.cancelled() and not future.exception():
                    receive(run, future)


def _submit(executor: Executor, run: Run, threads: int, channel: Channel) -> "Future[Outcome]":
    try:
        return executor.submit(perform, run.task, threads, channel)
    except RuntimeError as error:  # a pool that has broken; what it has finished still counts
        failed: Future[Outcome] = Future()
        failed.set_exception(error)
        return failed
