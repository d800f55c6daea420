"""What each person has uploaded and not yet made into a stock. Their own files are the backup."""

import threading
from dataclasses import dataclass

from cachetools import TTLCache

from mse_core.formats.reading import Reading
from mse_core.messages import InputError

_MOST_UPLOADS = 40
_WAITING_BYTES = 100_000_000


@dataclass(frozen=True)
class Unpicked:
    """Files that hold several stocks, kept until the person has picked one of the `options`."""

    files: list[tuple[str, bytes]]
    decimal: str | None
    options: tuple[str, ...]
    as_scenarios: bool = False


def _size(upload: Reading | Unpicked) -> int:
    size = sum(len(raw) for _, raw in upload.files) if isinstance(upload, Unpicked) else 0
    return max(size, _WAITING_BYTES // _MOST_UPLOADS)


class _Uploads:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._uploads: TTLCache[str, Reading | Unpicked] = TTLCache(
            _WAITING_BYTES, ttl=24 * 3600, getsizeof=_size
        )

    def put(self, person: str, upload: Reading | Unpicked) -> None:
        if _size(upload) > _WAITING_BYTES:
            raise InputError("These files hold several stocks. Choose fewer files at a time.")
        with self._lock:
            self._uploads[person] = upload

    def get(self, person: str) -> Reading | Unpicked | None:
        with self._lock:
            return self._uploads.get(person)


UPLOADS = _Uploads()
