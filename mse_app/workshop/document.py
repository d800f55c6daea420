"""A workshop: a stock, and all that people have made for it."""

from collections.abc import Iterable
from typing import Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field

from mse_app.limits import MAX_ITEMS, MAX_PROCEDURES
from mse_core.messages import InputError
from mse_core.performance.objective import Objective, starting_objectives
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

MAX_NAME = 80
MAX_NOTE = 5000


class Item(Record):
    """Something in one of a workshop's lists. Removing it only marks it, so it can come back.

    `version` counts its edits, so that one person's change does not silently replace another's.
    """

    group: ClassVar[str]
    most: ClassVar[int]

    serial: int = Field(ge=0)
    version: int = 0
    removed: bool = False

    @property
    def id(self) -> str:
        return f"{self.group[0]}{self.serial}"

    def edited(self, seen_version: float, **changes: object) -> Self:
        if seen_version != self.version:
            raise InputError(
                "This was changed elsewhere while you were editing it. "
                "Keep yours as a new one, or choose Edit again."
            )
        return self.replace(**changes, version=self.version + 1, removed=False)


class Kept(Item):
    """A procedure. With no name it is called after its settings. `serial` fixes its marker."""

    group = "procedures"
    most = MAX_PROCEDURES

    name: str = Field(default="", max_length=MAX_NAME)
    procedure: str


class Aim(Item):
    group = "objectives"
    most = 12

    objective: Objective


class Variant(Item):
    """A copy of the stock's scenario named `base`, changed and fitted again."""

    group = "scenarios"
    most = 12

    base: str
    scenario: Scenario


class Note(Item):
    group = "notes"
    most = 200

    text: str = Field(max_length=MAX_NOTE)


ItemT = TypeVar("ItemT", bound=Item)


def present(items: Iterable[ItemT]) -> list[ItemT]:
    return [item for item in items if not item.removed]


class Workshop(Record):
    format: Literal[1] = 1
    stock: Stock
    procedures: tuple[Kept, ...] = ()
    objectives: tuple[Aim, ...] = ()
    scenarios: tuple[Variant, ...] = ()
    notes: tuple[Note, ...] = ()

    @classmethod
    def start(cls, stock: Stock) -> Self:
        kept = (Kept(serial=i, procedure=text) for i, text in enumerate(stock.procedures))
        aims = (Aim(serial=i, objective=o) for i, o in enumerate(starting_objectives(stock)))
        return cls(stock=stock, procedures=tuple(kept), objectives=tuple(aims))

    @property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        return (*self.stock.scenarios, *(copy.scenario for copy in present(self.scenarios)))

    def next_serial(self, kind: type[Item]) -> int:
        return max((item.serial for item in self._items(kind)), default=-1) + 1

    def find(self, kind: type[ItemT], item_id: object) -> ItemT:
        for item in self._items(kind):
            if item.id == item_id:
                return item
        raise InputError("That is no longer in this workshop.")

    def put(self, item: Item) -> Self:
        """Add an item to the end of its list, or replace the one with its serial."""
        by_serial = {other.serial: other for other in self._items(type(item))}
        items = tuple((by_serial | {item.serial: item}).values())
        if len(present(items)) > item.most:
            raise InputError("This list holds at most {most}. Remove one first.", most=item.most)
        if len(items) > MAX_ITEMS:
            raise InputError(
                "This list has had {most} entries, which is its limit.", most=MAX_ITEMS
            )
        changed = self.replace(**{item.group: items})
        changed.check_scenario_names()
        return changed

    def moved(self, aim_id: str, places: int) -> Self:
        """An objective, moved down the order. Up is negative."""
        aim, order = self.find(Aim, aim_id), present(self.objectives)
        if aim in order:
            place = order.index(aim)
            order.insert(max(place + places, 0), order.pop(place))
        return self.replace(objectives=(*order, *(a for a in self.objectives if a.removed)))

    def check_scenario_names(self) -> None:
        names = [scenario.name for scenario in self.all_scenarios]
        for name in {name for name in names if names.count(name) > 1}:
            raise InputError("There is already a scenario called '{name}'.", name=name)
        for aim in present(self.objectives):
            for name in aim.objective.weighting(names).keys() - names:
                raise InputError(
                    "An objective gives weight to scenario '{name}', so the workshop needs it.",
                    name=name,
                )

    def _items(self, kind: type[ItemT]) -> tuple[ItemT, ...]:
        items: Any = getattr(self, kind.group)
        return tuple(items)
