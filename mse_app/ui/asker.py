"""Who asks, the workshop that they are in, and their means to change it."""

from collections.abc import Callable
from typing import NewType

from werkzeug.utils import cached_property

from mse_app.ui.slots import Provided, provider
from mse_app.workshop.database import Database, Seat
from mse_app.workshop.document import Workshop
from mse_core.stock.description import Stock

Person = NewType("Person", str)


class _Visit(Provided):
    """All slots of a request see the workshop as it was at one moment."""

    person: Person
    database: Database

    @cached_property
    def seat(self) -> Seat:
        return self.database.seat(self.person)

    @cached_property
    def workshop(self) -> Workshop:
        return self.database.document(self.seat)


@provider
def _seat(visit: _Visit) -> Seat:
    return visit.seat


@provider
def _workshop(visit: _Visit) -> Workshop:
    return visit.workshop


@provider
def _stock(workshop: Workshop) -> Stock:
    return workshop.stock


class Editor(Provided):
    """An edit is given the workshop as it is now, which may be newer than was seen."""

    person: Person
    database: Database

    def change(self, edit: Callable[[Workshop], Workshop]) -> Workshop:
        """As the facilitator."""
        return self.database.change(self.person, lambda now, _seat: edit(now))

    def contribute(
        self, edit: Callable[[Workshop, Seat], Workshop], *, quietly: bool = False
    ) -> None:
        """As any member. `edit` must touch only what belongs to the seat that it is given."""
        self.database.change(self.person, edit, "nobody" if quietly else "watchers")
