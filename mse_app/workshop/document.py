"""A workshop: a stock, and all that people have made for it."""

from typing import Literal, Self

from pydantic import Field

from mse_app.limits import check_procedure_count
from mse_core.messages import InputError
from mse_core.record import Record
from mse_core.stock.description import Stock

MAX_NAME = 80


class Kept(Record):
    """A procedure that was kept. With no name it is called after its settings.

    `serial` fixes its colour and marker. `version` counts its edits, so that one person's
    change does not silently replace another's.
    """

    serial: int = Field(ge=0)
    name: str = Field(default="", max_length=MAX_NAME)
    procedure: str
    version: int = 0
    removed: bool = False

    @property
    def id(self) -> str:
        return f"p{self.serial}"


class Workshop(Record):
    format: Literal[1] = 1
    stock: Stock
    procedures: tuple[Kept, ...] = ()

    @classmethod
    def start(cls, stock: Stock) -> Self:
        kept = (Kept(serial=i, procedure=text) for i, text in enumerate(stock.procedures))
        return cls(stock=stock, procedures=tuple(kept))

    @property
    def present(self) -> list[Kept]:
        return [kept for kept in self.procedures if not kept.removed]

    @property
    def next_serial(self) -> int:
        return max((kept.serial for kept in self.procedures), default=-1) + 1

    def find(self, procedure_id: object) -> Kept:
        for kept in self.procedures:
            if kept.id == procedure_id:
                return kept
        raise InputError("That procedure is no longer in this workshop.")

    def with_procedure(self, kept: Kept) -> Self:
        """Add a procedure, or replace the one with its serial."""
        by_serial = {other.serial: other for other in self.procedures} | {kept.serial: kept}
        changed = self.replace(procedures=tuple(by_serial.values()))
        check_procedure_count(len(changed.present))
        return changed
