"""Joins the models of like scenarios into one, so that a year is one pass over arrays for them all.

A joined model is like one with draws: each column has its own steepness, B0, M and history.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mse_core.operating.dynamics import Dynamics
from mse_core.operating.indices import IndexFit
from mse_core.operating.model import OperatingModel
from mse_core.operating.recruitment import Recruitment
from mse_core.stock.scenario import Scenario

# Wider arrays fall out of the processor's cache, and gain nothing.
_WIDEST = 500
# What may differ from column to column. Models that differ in anything else stay apart.
_BY_COLUMN: dict[type, tuple[str, ...]] = {
    OperatingModel: ("numbers", "deviations"),
    Dynamics: ("mortality", "unfished_biomass", "steepness", "b0", "r0"),
    Recruitment: ("pool", "earlier", "lowest"),
    IndexFit: ("log_ratios", "power"),
}
# The parts of a scenario that the future knows only through those fields, or not at all
_SPENT: dict[str, Any] = {
    **dict.fromkeys(("name", "label", "description", "published", "conditioning"), True),
    "stock_recruit": {"steepness", "b0", "deviations", "record"},
    "state": {"depletion", "numbers", "declared_numbers"},
    "mortality": {"natural", "male"},
    "observation": {"hyperstable"},
}


class _UnlikeError(Exception):
    """The models differ in something that has no replicate axis."""


def side_by_side(
    models: Sequence[OperatingModel], size: int
) -> Iterator[tuple[OperatingModel, int]]:
    """Models that do for all of these, in order, and how many each does for.

    Each of those joined has `size` columns. A joined model serves a `Future`, and nothing else.
    """
    start = 0
    while start < len(models):
        stop, most = start + 1, min(start + _WIDEST // size, len(models))
        while stop < most and _alike(models[start], models[stop]):
            stop += 1
        group = tuple(models[start:stop])
        yield (_joined_model(group, size) if len(group) > 1 else group[0]), len(group)
        start = stop


def _alike(one: OperatingModel, other: OperatingModel) -> bool:
    return not (one.scenario.draws or other.scenario.draws) and _can_join(one, other)


@lru_cache(maxsize=128)
def _can_join(one: OperatingModel, other: OperatingModel) -> bool:
    try:
        _joined([one, other], 1)
    except _UnlikeError:
        return False
    return True


# Few are kept, because each holds a whole history for every column.
@lru_cache(maxsize=4)
def _joined_model(models: tuple[OperatingModel, ...], size: int) -> OperatingModel:
    model: OperatingModel = _joined(models, size)
    # Sums over a lone column round differently, and a scenario must not depend on its company.
    for series in ("spawning_by_draw", "exploitable_by_draw"):
        vars(model)[series] = _columns([getattr(m, series) for m in models], size)
    for name, fit in model.index_fits.items():
        vars(fit)["catchability"] = _columns(
            [m.index_fits[name].catchability for m in models], size
        )
    return model


def _joined(parts: Sequence[Any], size: int) -> Any:
    first, others = parts[0], parts[1:]
    if any(type(other) is not type(first) for other in others):
        raise _UnlikeError
    if is_dataclass(first) and not isinstance(first, type):
        own = _BY_COLUMN.get(type(first), ())
        values = {
            f.name: [getattr(part, f.name) for part in parts] for f in fields(first) if f.init
        }
        joined = {n: (_columns if n in own else _joined)(v, size) for n, v in values.items()}
        return replace(first, **joined)
    if isinstance(first, dict) and all(other.keys() == first.keys() for other in others):
        return {key: _joined([part[key] for part in parts], size) for key in first}
    if type(first) is tuple and all(len(other) == len(first) for other in others):
        return tuple(_joined(items, size) for items in zip(*parts, strict=True))
    if not all(_equal(first, other) for other in others):
        raise _UnlikeError
    return first


def _equal(one: Any, other: Any) -> bool:
    if isinstance(one, Scenario):
        return bool(one.model_dump(exclude=_SPENT) == other.model_dump(exclude=_SPENT))
    return bool(np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other)


def _columns(values: Sequence[Any], size: int) -> Any:
    if all(value is None for value in values):
        return None
    arrays = [np.atleast_1d(value) for value in values if value is not None]
    if len(arrays) < len(values) or len({array.shape for array in arrays}) > 1:
        raise _UnlikeError
    return np.repeat(np.concatenate(arrays, axis=-1), size, axis=-1)
