"""The things in a workshop's lists."""

from collections.abc import Iterable
from typing import Annotated, ClassVar, Self, TypeVar

from pydantic import Field, model_validator

from mse_app.limits import MAX_PROCEDURES
from mse_core.messages import InputError
from mse_core.parameter import split_settings
from mse_core.performance.objective import Objective
from mse_core.procedure import kinds
from mse_core.record import Record
from mse_core.stock.later import LaterYears
from mse_core.stock.scenario import Scenario

MAX_NAME = 80
MAX_PERSON_NAME = 30
MAX_NOTE = 5000
MAX_POLL_OPTIONS = 12
APPROVAL_POLL = 1
GAME_YEARS = 20


class Item(Record):
    """Removing an item only marks it, so that it can come back.

    `version` counts its edits, so that one person's change does not silently replace another's.
    """

    group: ClassVar[str]
    letter: ClassVar[str]
    most: ClassVar[int]

    serial: int = Field(ge=0)
    version: int = 0
    removed: bool = False

    @property
    def id(self) -> str:
        return f"{self.letter}{self.serial}"

    def check_unchanged(self, seen_version: float) -> None:
        if seen_version != self.version:
            raise InputError(
                "Someone changed this in the meantime, so nothing was done. "
                "Look at it again, or keep yours as a new one."
            )

    def edited(self, seen_version: float, **changes: object) -> Self:
        self.check_unchanged(seen_version)
        return self.replace(**changes, version=self.version + 1, removed=False)


class Kept(Item):
    """A procedure. With no name it is called after its settings. `serial` fixes its marker."""

    group, letter, most = "procedures", "p", MAX_PROCEDURES

    name: str = Field(default="", max_length=MAX_NAME)
    procedure: str
    proposer: str = Field(default="", max_length=MAX_PERSON_NAME)

    @property
    def missing_kind(self) -> str:
        """The name of its kind, if that is somebody's own and this server lacks it."""
        name = split_settings(self.procedure)[0]
        return name if kinds.is_missing(name) else ""


class Proposal(Kept):
    """A procedure that a `member` has put forward. Hiding it marks it as removed."""

    group, letter = "proposals", "q"

    member: str


class Aim(Item):
    group, letter, most = "objectives", "o", 12

    objective: Objective


class Variant(Item):
    """A copy of the stock's scenario named `base`, changed and fitted again."""

    group, letter, most = "scenarios", "s", 12

    base: str
    scenario: Scenario


class FacilitatorNote(Item):
    group, letter, most = "notes", "n", 200

    text: str = Field(max_length=MAX_NOTE)


class Later(Item):
    """One version of the later years. A new one removes the last, so no upload loses anything."""

    group, letter, most = "later", "l", 1

    years: LaterYears


class Poll(Item):
    """`options` are the procedures as they were when it opened. A ballot ranks their places.

    A poll is never edited, so its `version` tells which question it put.
    """

    group, letter, most = "polls", "v", 50

    options: tuple[Kept, ...] = Field(min_length=2, max_length=MAX_POLL_OPTIONS)
    ballots: dict[str, tuple[int, ...]] = {}
    closed: bool = False

    @model_validator(mode="after")
    def _check_ballots(self) -> Self:
        for ballot in self.ballots.values():
            if len(set(ballot) & set(range(len(self.options)))) != len(ballot):
                raise InputError("A ballot must rank the poll's own options, each at most once.")
        return self

    @property
    def voters(self) -> int:
        return sum(map(bool, self.ballots.values()))

    @property
    def asks_approval(self) -> bool:
        """Whether people were told to rank only what they can live with. In 1.0.0 they were not."""
        return self.version >= APPROVAL_POLL

    def ranked(self, option: Kept) -> int:
        """How many gave an option any place."""
        return sum(self.options.index(option) in ballot for ballot in self.ballots.values())

    def tally(self) -> list[tuple[Kept, int, int]]:
        """Each option with its Borda points and its first choices, the winner first.

        Of n options, a first place gives n points, a second n - 1, and no place none.
        """
        rows = []
        for place, option in enumerate(self.options):
            ranks = [ballot.index(place) for ballot in self.ballots.values() if place in ballot]
            rows.append((option, sum(len(self.options) - rank for rank in ranks), ranks.count(0)))
        return sorted(rows, key=lambda row: row[1:], reverse=True)


class Play(Record):
    name: str = Field(max_length=MAX_PERSON_NAME)
    quotas: tuple[Annotated[float, Field(ge=0, le=1e12)], ...] = Field(max_length=GAME_YEARS)


class Game(Item):
    """A round of "Be the manager": everyone meets the first future of `seed` in `scenario`."""

    group, letter, most = "games", "g", 50

    scenario: str
    seed: int = Field(ge=0, le=10**9)
    plays: dict[str, Play] = {}
    revealed: bool = False


ItemT = TypeVar("ItemT", bound=Item)
KINDS: tuple[type[Item], ...] = (Kept, Proposal, Aim, Variant, FacilitatorNote, Later, Poll, Game)


def present(items: Iterable[ItemT]) -> list[ItemT]:
    return [item for item in items if not item.removed]
