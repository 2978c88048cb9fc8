"""A sweep's folder: a result file for each run that is done."""
import hashlib
import json
import os
import re
import uuid
from pathlib import Path
from typing import Optional

import numpy as np

from ._results import Table, open_file, to_table, write_file
from ._task import Outcome, Task

NAME = re.compile(r"(.*)-([0-9a-f]{24})\.nc")


def _checksum(table: Table) -> str:
    digest = hashlib.sha256()
    for _, column in sorted(table.columns.items()):
        if column.values.dtype.kind == "f":
            digest.update(np.ascontiguousarray(column.values, "<f8").data)
    return digest.hexdigest()


def _to_stem(label: str) -> str:
    return re.sub(r"[^A-Za-z0-9.=+,-]", "_", label.replace(" ", ""))[:120].lstrip(".-") or "run"


class Store:
    """A file's name has the run's settings, for people, and the digest of its task."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            names = os.listdir(folder)
        except OSError as cause:
            raise ValueError(f"{folder}: cannot keep results there: {cause.strerror}") from None
        matches = [match for match in map(NAME.fullmatch, names) if match]
        self._found = {match[2]: match[0] for match in matches}
        self._stems = {match[1] for match in matches}

    def _find(self, task: Task, label: str) -> Optional[str]:
        """The digest under which the folder has this run."""
        if task.digest in self._found:
            return task.digest
        formers = task.former_digests() if _to_stem(label) in self._stems else ()
        return next(filter(self._found.__contains__, formers), None)

    def load(self, task: Task, label: str) -> Optional[Outcome]:
        """Raises ValueError if the file is there, but not as it was saved."""
        digest = self._find(task, label)
        if digest is None:
            return None
        path = self._folder / self._found[digest]
        try:
            table = to_table(open_file(str(path)))
            outcome = Outcome(table, json.loads(table.attributes.pop("sweep_warnings")))
            if table.attributes.pop("sweep_checksum") == _checksum(table):
                return outcome
        except Exception:  # the readers raise all kinds
            pass
        raise ValueError(f"{path} is damaged or was changed, so its run is done again")

    def save(self, digest: str, label: str, outcome: Outcome) -> None:
        path = self._folder / self._found.get(digest, f"{_to_stem(label)}-{digest}.nc")
        draft = self._folder / f"{uuid.uuid4().hex}.partial"
        dataset = outcome.table.to_dataset().assign_attrs(
            sweep_warnings=json.dumps(outcome.warnings), sweep_checksum=_checksum(outcome.table))
        try:
            write_file(dataset, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
