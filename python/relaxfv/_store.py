"""A sweep's folder: a result file for each run that is done."""
import hashlib
import json
import os
import re
import uuid
from pathlib import Path
from typing import Optional

import numpy as np

from ._results import Table, open_file, to_table
from ._task import Outcome

NAME = re.compile(r".*-([0-9a-f]{24})\.nc")


def _checksum(table: Table) -> str:
    digest = hashlib.sha256()
    for _, column in sorted(table.columns.items()):
        if column.values.dtype.kind == "f":
            digest.update(np.ascontiguousarray(column.values, "<f8").data)
    return digest.hexdigest()


class Store:
    """A file's name has the run's settings, for people, and the digest of its task."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            names = os.listdir(folder)
        except OSError as cause:
            raise ValueError(f"{folder}: cannot keep results there: {cause.strerror}") from None
        self._found = {match[1]: match[0] for match in map(NAME.fullmatch, names) if match}

    def load(self, digest: str) -> Optional[Outcome]:
        """Raises ValueError if the file is there, but not as it was saved."""
        if digest not in self._found:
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
        plain = re.sub(r"[^A-Za-z0-9.=+,-]", "_", label.replace(" ", ""))[:120].lstrip(".-")
        path = self._folder / self._found.get(digest, f"{plain or 'run'}-{digest}.nc")
        draft = self._folder / f"{uuid.uuid4().hex}.partial"
        dataset = outcome.table.to_dataset().assign_attrs(
            sweep_warnings=json.dumps(outcome.warnings), sweep_checksum=_checksum(outcome.table))
        try:
            dataset.to_netcdf(draft, engine="scipy", unlimited_dims=["time"],
                              encoding={name: {"_FillValue": None} for name in dataset.variables})
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
