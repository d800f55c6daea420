"""What each person has uploaded and not yet made into a stock. Their own files are the backup."""

import threading

from cachetools import TTLCache

from mse_core.formats.reading import Reading


class Uploads:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._readings: TTLCache[str, Reading] = TTLCache(40, ttl=24 * 3600)

    def put(self, person: str, reading: Reading) -> None:
        with self._lock:
            self._readings[person] = reading

    def get(self, person: str) -> Reading | None:
        with self._lock:
            return self._readings.get(person)
