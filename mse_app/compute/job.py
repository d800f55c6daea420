"""What the queue can be asked to do."""

import hashlib
from abc import abstractmethod
from collections.abc import Collection, Hashable, Iterator
from functools import cache
from pathlib import Path
from typing import Protocol, Self

import numpy
import scipy

import mse_core
from mse_core.numerics.kernel_cache import compiler_version
from mse_core.record import Record


class Checkpoint(Protocol):
    def __call__(self, share: float | None = None, /) -> None:
        """Raises if the work is no longer wanted. Long work may give the share that is done."""


class Job(Record):
    """Work whose result comes in parts. Each part is bytes, stored under a key of its own."""

    @property
    def keys(self) -> tuple[str, ...]:
        """The key of each part, in the order in which `compute` returns them."""
        return (key_of(self.digest),)

    @property
    def quick(self) -> bool:
        """Whether it needs no compiled code, and each task takes a small fraction of a second."""
        return False

    @property
    def seconds(self) -> float:
        """Roughly, on one core. The schedule corrects it by the times of its `family`."""
        return 5

    @property
    def family(self) -> Hashable:
        return type(self)

    @property
    def opening(self) -> bool:
        """Whether nothing can be drawn without this task."""
        return True

    @property
    def simulated_years(self) -> int:
        return 0

    def tasks(self, missing: Collection[str]) -> Iterator[Self]:
        """Smaller jobs that between them compute the missing parts, the most urgent first."""
        yield self

    @abstractmethod
    def compute(self, check: Checkpoint) -> list[bytes]:
        """Do the work, calling `check` often."""


def key_of(*parts: object) -> str:
    """A key for all that decides a result, including the code that computes it."""
    return hashlib.sha256(repr((code_digest(), parts)).encode()).hexdigest()


@cache
def code_digest() -> str:
    libraries = f"{numpy.__version__} {scipy.__version__} {compiler_version()}"
    digest = hashlib.sha256(libraries.encode())
    for folder in (Path(mse_core.__file__).parent, Path(__file__).parent):
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()
