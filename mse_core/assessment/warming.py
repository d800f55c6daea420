"""Gets the assessments' kernels ready before anyone waits for them.

`python -m mse_core.assessment.warming` does so at set-up.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from mse_core.numerics.compiled import KERNELS, Kernel

# Between them these import every kernel. The quickest to compile comes first.
_MODELS = ("surplus_production", "catch_at_age", "statistical_catch_at_age")


def kernels() -> list[Kernel[..., Any]]:
    """All of the core's kernels, in the order in which to compile them."""
    for model in _MODELS:
        import_module(f"mse_core.assessment.{model}.fit")

    def place(kernel: Kernel[..., Any]) -> int:
        return next(
            (i for i, name in enumerate(_MODELS) if f".{name}." in kernel.name), len(_MODELS)
        )

    return sorted((k for k in KERNELS if k.name.startswith("mse_core.")), key=place)


def is_warm() -> bool:
    """Whether nothing is left to compile. This does not import numba."""
    return all(kernel.is_warm for kernel in kernels())


def warm(check: Callable[[], object] = lambda: None) -> None:
    """Load every kernel, compiling those that are not on disk. `check` may raise, to stop."""
    for kernel in kernels():
        check()
        kernel.load()


if __name__ == "__main__":
    warm()
