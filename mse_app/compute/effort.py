"""Tells a long step of a task from a stuck one, by whether its process uses the CPU."""

import time

import psutil

_LOOK_SECONDS = 1
# An endless loop uses the CPU too, so that counts for only so long.
LONGEST_STEP_SECONDS = 300


class Effort:
    """Watches one step: from the start of a task, or from its last report."""

    def __init__(self, pid: int | None) -> None:
        self._pid = pid
        self._began = self._looked = time.monotonic()
        self._used = 0.0

    def seen(self) -> bool:
        """Whether the process has worked since the last look. It is cheap to ask often."""
        now = time.monotonic()
        if now < self._looked + _LOOK_SECONDS or now > self._began + LONGEST_STEP_SECONDS:
            return False
        self._looked, before = now, self._used
        try:
            process = psutil.Process(self._pid)
            # A person's own procedure may run another program.
            family = [process, *process.children(recursive=True)]
            self._used = sum(sum(member.cpu_times()[:4]) for member in family)
        except psutil.Error:
            return False
        return self._used != before
