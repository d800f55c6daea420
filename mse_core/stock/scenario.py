"""A scenario: one belief about how the stock works and where it stands."""

from pydantic import Field, PositiveFloat

from mse_core.record import Record


class Scenario(Record):
    """Steepness h, unfished spawning biomass B0 and the last historical year's S / B0.

    An index named in `hyperstable` has its power q_2 fitted; for the others it is 1.
    `deviations` holds the fitted log recruitment deviations (omega) from the second year on.
    `published` holds a source's figures, for display beside ours and nothing else.
    """

    name: str = Field(min_length=1, max_length=80)
    label: str
    description: str = ""
    steepness: float = Field(gt=0.2, le=1)
    b0: PositiveFloat
    depletion: float = Field(gt=0, le=2)
    natural_mortality: float | None = Field(default=None, gt=0, le=3)
    hyperstable: tuple[str, ...] = ()
    deviations: tuple[float, ...] | None = None
    published: dict[str, float] = {}
