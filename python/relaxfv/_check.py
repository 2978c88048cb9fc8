"""relaxfv.check"""
import ctypes
import json
from typing import Any, Optional

from . import _native as native
from ._engine import Engine, set_up
from ._errors import warn
from ._native import PathName
from ._settings import Settings
from ._threads import choose_threads
from ._watch import watch

IN_WORDS, AS_JSON = range(2)


class Report(dict[str, Any]):
    """The object of `relaxfv check --json`, which shows as the words of `relaxfv check`."""

    __module__ = "relaxfv"
    words = ""

    def __repr__(self) -> str:
        return self.words


def _explain(engine: Engine, style: int) -> str:
    report = ctypes.c_char_p()
    native.solver_explain(engine.handle, style, report, ctypes.c_bool())
    return native.decode(report.value or b"")


def check(case: PathName, settings: Settings = None, *, model_file: Optional[PathName] = None,
          progress: Optional[bool] = None) -> Report:
    """Explains a model's invariants, speeds and stability, and tests it.

    A failed test raises nothing: it warns, and makes report["passed"] false. The arguments are
    those of `run`.
    """
    threads = choose_threads(None)
    _, engine = set_up(case, settings, model_file, threads, progress)
    words, facts = watch(lambda _: (_explain(engine, IN_WORDS), _explain(engine, AS_JSON)),
                         "checking", threads, progress, may_abandon=True)
    report = Report(json.loads(facts))
    report.words = words.rstrip()
    warn([test["failure"] for test in report["tests"] if "failure" in test]
         or engine.new_warnings())
    return report
