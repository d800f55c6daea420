"""Keeps kernels' machine code on disk, under a digest of all that it was made from.

Numba's own cache would serve stale code after a change to a function that a kernel calls in another
file. It also cannot be asked without importing numba, and lets processes compile side by side.
"""

import hashlib
import os
import platform
import sqlite3
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import platformdirs

T = TypeVar("T")

# Several installations, or versions of Python, may share the user's folder.
_VERSIONS_KEPT = 8
_LONGEST_WAIT = 180
_CHECKSUM = hashlib.sha256().digest_size
_MACHINERY = ("compiled.py", "compiler.py", "lanes.py", "lanes_llvm.py")
_SETTINGS = ("BOUNDSCHECK", "CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT")


class Entry(NamedTuple):
    """One version of one kernel."""

    name: str
    digest: str

    def path(self, folder: Path) -> Path:
        """Its file in one of the `folders`."""
        return folder / f"{self.name.removeprefix('mse_core.')}-{self.digest}.bin"


def folders() -> list[Path]:
    """The package's and the user's, unless `NUMBA_CACHE_DIR` names another. Code goes to each."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "mse-workshop"]
    found = [Path(__file__).parent / "__pycache__" / "kernels"]
    # An account may have no home.
    with suppress(RuntimeError, KeyError, OSError):
        found.append(platformdirs.user_cache_path("mse-workshop-kernels"))
    return [folder for folder in found if folder.is_absolute()]


@cache
def compiler_version() -> str:
    """Those of numba and its LLVM, without importing either."""
    return f"{version('numba')} {version('llvmlite')}"


@cache
def toolchain() -> tuple[object, ...]:
    """What decides the machine code besides a kernel's own source."""
    return (
        compiler_version(),
        np.__version__,
        sys.version_info[:3],
        sys.platform,
        platform.machine(),
        np.show_config("dicts").get("SIMD Extensions"),
        [os.environ.get(f"NUMBA_{name}") for name in _SETTINGS],
        [Path(__file__).with_name(name).read_text("utf-8") for name in _MACHINERY],
    )


def holds(entry: Entry) -> bool:
    """Whether some folder has it, undamaged."""
    return any(_copies(entry))


def obtain(
    entry: Entry, restore: Callable[[bytes], T | None], build: Callable[[], tuple[T, bytes]]
) -> T:
    """What `restore` makes of a stored copy, or else what one process at a time may `build`."""

    def stored() -> T | None:
        return next(filter(None, map(restore, _copies(entry))), None)

    if code := stored():
        return code
    with _alone(entry):
        if code := stored():
            return code
        built, content = build()
        for folder in folders():
            with suppress(OSError):
                _write(entry.path(folder), content)
        return built


def _copies(entry: Entry) -> Iterator[bytes]:
    """Damaged machine code could crash or miscount, so each file starts with its checksum."""
    for folder in folders():
        try:
            content = entry.path(folder).read_bytes()
        except OSError:
            continue
        if hashlib.sha256(content[_CHECKSUM:]).digest() == content[:_CHECKSUM]:
            yield content[_CHECKSUM:]


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    versions = path.parent.glob(f"{path.name.rpartition('-')[0]}-*.bin")
    for old in sorted(versions, key=lambda file: file.stat().st_mtime)[:-_VERSIONS_KEPT]:
        old.unlink()


@contextmanager
def _alone(entry: Entry) -> Iterator[None]:
    """SQLite's lock works on every system, and ends with its process. Without one, carry on."""
    with ExitStack() as held:
        for folder in folders():
            with suppress(OSError, sqlite3.Error):
                folder.mkdir(parents=True, exist_ok=True)
                lock = sqlite3.connect(folder / f"{entry.name}.lock", timeout=_LONGEST_WAIT)
                held.enter_context(closing(lock)).execute("BEGIN EXCLUSIVE")
                if os.access(folder, os.W_OK):
                    break
        yield
