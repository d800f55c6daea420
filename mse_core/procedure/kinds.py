"""Every kind of procedure, in the order in which people are offered them.

To add one, declare a `Kind` in a module of `rules` and list that module below.
"""

from dataclasses import replace

from mse_core.procedure.builder import built_kind, is_built
from mse_core.procedure.kind import Kind
from mse_core.procedure.names import BUILT_IN_PREFIX, is_contested, lasting_name
from mse_core.registry import declared

BUILT_IN = declared(
    Kind,
    "mse_core.procedure.rules.survey",
    "mse_core.procedure.rules.harvest_rate",
    "mse_core.procedure.rules.control_points",
    "mse_core.procedure.rules.constant_spr",
    "mse_core.procedure.rules.forty_ten",
    "mse_core.procedure.rules.ices",
    "mse_core.procedure.rules.united_states",
    "mse_core.procedure.rules.iccat",
    "mse_core.procedure.rules.empirical",
    "mse_core.procedure.rules.catch_series",
    "mse_core.procedure.rules.yardsticks",
)
# What each name means in this process: those, and users' own
KINDS = dict(BUILT_IN)


def enter_own(kind: Kind) -> None:
    """A built-in kind of the same name gives way, and goes by its `lasting_name`."""
    if kind.name in BUILT_IN:
        name = lasting_name(kind.name)
        KINDS[name] = replace(BUILT_IN[kind.name], name=name)
    KINDS[kind.name] = kind


def known_kind(name: str) -> Kind | None:
    """What a name means here, if anything."""
    if is_built(name):
        return built_kind(name)
    return KINDS.get(name) or BUILT_IN.get(name.removeprefix(BUILT_IN_PREFIX))


def means_own(name: str) -> bool:
    """Whether a name means anything here but a built-in kind."""
    return (kind := known_kind(name)) is None or kind.own


def stored_name(name: str) -> str:
    """The name as a workshop keeps it, so that it means the same wherever that is opened."""
    return name if means_own(name) else lasting_name(name)


def is_missing(stored: str) -> bool:
    """Whether a `stored_name` is that of somebody's own kind, which this process lacks."""
    return (kind := known_kind(stored)) is None or (is_contested(stored) and not kind.own)
