"""The rules of fishing, apart from the size of the quota."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Regulations:
    """What differs from the stock's own rules. Mappings are by the name of a fleet.

    Fish under `size_limit` cm are released, or with `full_retention` landed against the quota.
    A fleet avoids catching the share `avoided` of them. `shares` divide the whole quota.
    """

    size_limit: float | None = None
    full_retention: bool = False
    avoided: Mapping[str, float] = field(default_factory=dict)
    shares: Mapping[str, float] | None = None


STATUS_QUO = Regulations()
