"""Settings of glibc's memory allocator. Other systems have none, and are left alone."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8


def keep_freed_arrays() -> None:
    """glibc hands large freed arrays back to the kernel, and faults them in again each year."""
    _set(_TRIM_THRESHOLD, 128 << 20)
    _set(_MMAP_THRESHOLD, 32 << 20)


def share_heaps() -> None:
    """glibc gives threads heaps of their own, and each keeps what its largest drawing needed."""
    _set(_ARENA_MAX, 3)


def _set(option: int, value: int) -> None:
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(option, value)
