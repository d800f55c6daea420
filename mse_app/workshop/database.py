"""Keeps workshops in SQLite. A change is on the disk before anyone is told that it was made."""

import contextlib
import sqlite3
import threading
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path

from mse_app.workshop.document import Workshop

_SCHEMA = "CREATE TABLE IF NOT EXISTS workshops (person TEXT PRIMARY KEY, document TEXT NOT NULL)"


class Database:
    def __init__(self, folder: Path, fresh: Workshop) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._fresh = fresh
        self._lock = threading.RLock()
        self._connection = sqlite3.connect(
            folder / "workshops.sqlite3", check_same_thread=False, isolation_level=None
        )
        self._connection.execute(_SCHEMA)

    def read(self, person: str) -> Workshop:
        with self._lock:
            query = "SELECT document FROM workshops WHERE person = ?"
            row = self._connection.execute(query, (person,)).fetchone()
        return _parse(row[0]) if row else self._fresh

    def change(self, person: str, edit: Callable[[Workshop], Workshop]) -> Workshop:
        with self._transaction():
            changed = edit(self.read(person))
            query = "INSERT OR REPLACE INTO workshops VALUES (?, ?)"
            self._connection.execute(query, (person, changed.model_dump_json()))
        return changed

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._lock, self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield


@lru_cache(maxsize=64)
def _parse(document: str) -> Workshop:
    return Workshop.model_validate_json(document)
