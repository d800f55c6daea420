"""The store of computed results. It may lose anything, but never returns anything wrong."""

import contextlib
import logging
import shutil
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import diskcache
from cachetools import LRUCache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

logger = logging.getLogger(__name__)
T = TypeVar("T")

MEMORY_BYTES = 150_000_000
_RETRY_SECONDS = 5


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """diskcache would unpickle whatever someone had put in its folder (CVE-2025-69872)."""

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (MODE_RAW, MODE_BINARY):
            return None
        return super().fetch(mode, filename, value, read)


class _SharedCache(diskcache.Cache):  # type: ignore[misc]
    """One connection, for threads that take turns. diskcache would keep one open for each."""

    @cached_property
    def _con(self) -> sqlite3.Connection:
        return sqlite3.connect(
            Path(self.directory, DBNAME), timeout=2, isolation_level=None, check_same_thread=False
        )

    def disconnect(self) -> None:
        self._con.close()


class ResultStore:
    """Recent results are in memory, and all of them on disk. With no folder it is memory alone.

    `trouble` is set while the disk cannot be written.
    """

    def __init__(self, folder: Path | None, size_limit: int) -> None:
        self.folder = folder
        self.trouble = False
        self._size_limit = size_limit
        self._memory: LRUCache[str, bytes] = LRUCache(MEMORY_BYTES, getsizeof=len)
        self._memory_lock, self._disk_lock = threading.Lock(), threading.Lock()
        self._disk: _SharedCache | None = None
        self._next_try = 0.0

    def get(self, key: str) -> bytes | None:
        if (known := self.recall(key)) is not None:
            return known
        stored = self._on_disk(lambda disk: disk.get(key))
        if not isinstance(stored, bytes) or stored[:4] != _checksum(key, stored[4:]):
            return None
        self.remember(key, value := stored[4:])
        return value

    def recall(self, key: str) -> bytes | None:
        """Look in memory only."""
        with self._memory_lock:
            return self._memory.get(key)

    def remember(self, key: str, value: bytes) -> None:
        """Keep a result in memory only, which takes no time."""
        with self._memory_lock, contextlib.suppress(ValueError):
            self._memory[key] = value

    def save(self, key: str, value: bytes) -> None:
        if self.folder is not None:
            self.trouble = not self._on_disk(
                lambda disk: disk.set(key, _checksum(key, value) + value)
            )

    def _on_disk(self, use: Callable[[diskcache.Cache], T]) -> T | None:
        if self.folder is None:
            return None
        with self._disk_lock:
            if time.monotonic() < self._next_try:
                return None
            try:
                return use(self._open(self.folder))
            except (OSError, sqlite3.Error, diskcache.Timeout) as error:
                logger.warning("Cannot use the result cache in %s: %s", self.folder, error)
                self._disconnect()
                if type(error) is sqlite3.DatabaseError:
                    _empty(self.folder)
                else:
                    self._next_try = time.monotonic() + _RETRY_SECONDS
                return None

    def _open(self, folder: Path) -> diskcache.Cache:
        if self._disk is None or not (folder / DBNAME).exists():
            self._disconnect()
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            folder.chmod(0o700)
            self._disk = _SharedCache(folder, disk=_BytesOnly, size_limit=self._size_limit)
        return self._disk

    def _disconnect(self) -> None:
        if self._disk is not None:
            self._disk.disconnect()
        self._disk = None


def _checksum(key: str, value: bytes) -> bytes:
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(4)


def _empty(folder: Path) -> None:
    """Clear away a cache whose index is damaged, and nothing that diskcache did not write."""
    for path in folder.glob(f"{DBNAME}*"):
        with contextlib.suppress(OSError):
            path.unlink()
    for path in folder.glob("[0-9a-f][0-9a-f]"):
        shutil.rmtree(path, ignore_errors=True)
