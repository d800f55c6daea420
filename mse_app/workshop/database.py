"""Keeps workshops in SQLite. A change is on the disk before anyone is told that it was made."""

import contextlib
import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, TypeAlias
from weakref import WeakValueDictionary

from mse_app import settings
from mse_app.limits import MAX_MEMBERS, MAX_WORKSHOPS, MAX_WORKSHOPS_PER_PERSON, ForbiddenError
from mse_app.workshop.codes import key_hash, letters, member_id, new_code
from mse_app.workshop.damage import Account
from mse_app.workshop.document import Workshop
from mse_app.workshop.layouts import read_document, write_document
from mse_app.workshop.storage import Storage
from mse_core.formats.folder.load import DEFAULT_STOCK, load_stock
from mse_core.messages import InputError
from mse_core.stock.description import Stock

# How late the news of a change by another process, such as the `key` command, may come
_RECENT_SECONDS = 5
_STOCKS: WeakValueDictionary[str, Stock] = WeakValueDictionary()

# Whom a change concerns: the whole room, the screens that watch for contributions, or nobody
Reach: TypeAlias = Literal["room", "watchers", "nobody"]

_SEATS = """
SELECT workshop, code, revision, contributions, changed, members.id, name, facilitator
FROM members JOIN workshops ON workshop = workshops.id
"""


@lru_cache(maxsize=64)
def _parse(document: str) -> Workshop:
    """Every proposal and ballot makes a new document. They share one stock, and what it caches."""
    workshop = read_document(document)
    stock = _STOCKS.setdefault(workshop.stock.digest, workshop.stock)
    return workshop.model_copy(update={"stock": stock})


@dataclass(frozen=True)
class Seat:
    """A person's place in a workshop. One who has changed nothing yet has no `workshop`.

    Only a workshop that is shared has a `code`. `member` is the id by which the document knows
    them: it proves nothing, unlike the `person` that the database knows.
    """

    workshop: int | None = None
    code: str | None = None
    revision: int = 0
    contributions: int = 0
    changed: float = 0
    member: str = ""
    name: str = ""
    facilitator: bool = True

    @property
    def news(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("workshop", "revision", "contributions")}

    @property
    def projects(self) -> bool:
        """Whether a room may be looking at this person's screen."""
        return bool(self.code and self.facilitator)

    def check_facilitator(self) -> None:
        if not self.facilitator:
            raise ForbiddenError("Only the facilitator can do that.")


class Database:
    """Every method acts for a `person`, and only on a workshop that they belong to."""

    def __init__(self, folder: Path, fresh: Workshop, *, keeper: bool = True) -> None:
        self._fresh, self._storage = fresh, Storage(folder, keeper=keeper)
        self._run = self._storage.run
        self._recent: dict[str, tuple[Seat, float]] = {}
        self.on_change: Callable[[Reach], None] = lambda _reach: None

    def close(self) -> None:
        self._storage.close()

    @property
    def damage(self) -> Account | None:
        """What was last found wrong with the file, if that was lately."""
        return self._storage.account

    def seat(self, person: str) -> Seat:
        rows = self._run(f"{_SEATS} WHERE person = ? AND current", person)
        return Seat(*rows[0]) if rows else Seat()

    def recent_seat(self, person: str) -> Seat:
        """For news, which a room asks for too often to queue at the database each time."""
        # Held first, so that a seat read just before a change is dropped along with it.
        recent = self._recent
        if (known := recent.get(person)) is None or time.monotonic() > known[1]:
            known = self.seat(person), time.monotonic() + _RECENT_SECONDS
            if known[0].code:
                recent[person] = known
        return known[0]

    def seats(self, person: str) -> list[Seat]:
        """In all of a person's workshops, the latest changed first."""
        rows = self._run(f"{_SEATS} WHERE person = ? ORDER BY changed DESC", person)
        return [Seat(*row) for row in rows]

    def members(self, seat: Seat) -> list[Seat]:
        rows = self._run(f"{_SEATS} WHERE workshop = ? ORDER BY members.rowid", seat.workshop)
        return [Seat(*row) for row in rows]

    def document(self, seat: Seat) -> Workshop:
        def stored() -> Workshop:
            rows = self._run("SELECT document FROM workshops WHERE id = ?", seat.workshop)
            try:
                return _parse(rows[0][0]) if rows else self._fresh
            except ValueError:
                raise sqlite3.DatabaseError("a workshop is unreadable") from None

        return self._storage.read(stored)

    def change(
        self, person: str, edit: Callable[[Workshop, Seat], Workshop], reach: Reach = "room"
    ) -> Workshop:
        """Only a facilitator may make a change that reaches the room."""
        with self._transaction(reach):
            seat = self._facilitating(person) if reach == "room" else self._own_seat(person)
            changed = edit(self.document(seat), seat)
            query = "UPDATE workshops SET document = ?, changed = ? WHERE id = ?"
            self._run(query, write_document(changed), time.time(), seat.workshop)
            self._announce(seat.workshop, reach)
        return changed

    def open(self, person: str, document: Workshop) -> None:
        """Move to a new, private workshop. The one that they were in stays in their list."""
        with self._transaction():
            self._enter(person, self._create(person, document))

    def start_over(self, person: str, document: Workshop) -> None:
        """Replace the document for the whole room. The old one stays in the facilitator's list."""
        with self._transaction():
            seat = self.seat(person)
            if seat.code is None:
                return self.open(person, document)
            self._create(person, self.document(seat))
            self.change(person, lambda _old, _seat: document)

    def share(self, person: str) -> None:
        with self._transaction():
            seat = self._facilitating(person)
            while self._run("SELECT 1 FROM workshops WHERE code = ?", code := new_code()):
                pass
            query = "UPDATE workshops SET code = ? WHERE id = ?"
            self._run(query, seat.code or code, seat.workshop)
            self._announce(seat.workshop, "room")

    def new_key(self, code: str, keeping: str = "") -> str:
        """A new facilitator's key, of which only a hash is kept.

        The old key stops working, and facilitators other than `keeping` become participants.
        """
        key = "-".join(new_code(5) for _group in range(5))
        with self._transaction():
            rows = self._run("SELECT id FROM workshops WHERE code = ?", letters(code))
            if not rows:
                raise InputError("No workshop has that code.")
            self._run("UPDATE workshops SET key_hash = ? WHERE id = ?", key_hash(key), *rows[0])
            query = "UPDATE members SET facilitator = 0 WHERE workshop = ? AND person != ?"
            self._run(query, *rows[0], keeping)
            self._announce(rows[0][0], "room")
        return key

    def join(self, person: str, code: str, name: str, key: str = "") -> bool:
        """False if the code is wrong, or if a key is given and it is wrong."""
        with self._transaction():
            rows = self._run("SELECT id, key_hash FROM workshops WHERE code = ?", letters(code))
            if not rows or (key and not secrets.compare_digest(key_hash(key), rows[0][1] or "")):
                return False
            workshop = rows[0][0]
            query = "SELECT name FROM members WHERE workshop = ? AND person != ?"
            others = [other.casefold() for (other,) in self._run(query, workshop, person)]
            if name and name.casefold() in others and not key:
                raise InputError(
                    "Someone here is already called '{name}'. Add an initial.", name=name
                )
            if len(others) >= MAX_MEMBERS and not key:
                raise InputError("This workshop is full, at {most} people.", most=MAX_MEMBERS)
            self._add_member(workshop, person)
            self._run(
                "UPDATE members SET name = ?, facilitator = facilitator OR ? "
                "WHERE workshop = ? AND person = ?",
                *(name, bool(key), workshop, person),
            )
            self._enter(person, workshop)
            self._announce(workshop, "watchers")
        return True

    def switch(self, person: str, workshop: int | None) -> None:
        """To another of their own workshops or, with None, to a fresh start."""
        with self._transaction():
            if workshop is not None and workshop not in [s.workshop for s in self.seats(person)]:
                raise ForbiddenError("You have not joined that workshop.")
            self._enter(person, workshop)

    def dismiss(self, person: str, member: str) -> None:
        """Their ballot in an open poll goes too. All else is theirs again if they come back."""
        with self._transaction():
            seat = self._facilitating(person)
            where = "FROM members WHERE workshop = ? AND id = ? AND NOT facilitator"
            if rows := self._run(f"SELECT person {where}", seat.workshop, member):
                self._run(f"DELETE {where}", seat.workshop, member)
                # Early members have random ids, which only the deleted row could tie to a browser.
                lasting = member_id(rows[0][0])
                self.change(person, lambda w, _seat: w.dismissing(member, lasting), "watchers")

    def delete(self, person: str) -> None:
        with self._transaction():
            self._run("DELETE FROM workshops WHERE id = ?", self._facilitating(person).workshop)

    def _own_seat(self, person: str) -> Seat:
        if self.seat(person).workshop is None:
            self._enter(person, self._create(person, self._fresh))
        return self.seat(person)

    def _facilitating(self, person: str) -> Seat:
        seat = self._own_seat(person)
        seat.check_facilitator()
        return seat

    def _create(self, person: str, document: Workshop) -> int:
        [(total,)] = self._run("SELECT count(*) FROM workshops")
        if total >= MAX_WORKSHOPS or len(self.seats(person)) >= MAX_WORKSHOPS_PER_PERSON:
            raise InputError("There are too many workshops here. Delete one first, under Files.")
        query = "INSERT INTO workshops (changed, document) VALUES (?, ?)"
        self._run(query, time.time(), write_document(document))
        [(workshop,)] = self._run("SELECT last_insert_rowid()")
        self._add_member(workshop, person, facilitator=True)
        return int(workshop)

    def _add_member(self, workshop: int, person: str, *, facilitator: bool = False) -> None:
        """A document that was opened from a file may know them already, from another workshop."""
        known = self.document(Seat(workshop)).members
        earlier = (seat.member for seat in self.seats(person) if seat.member in known)
        self._run(
            "INSERT OR IGNORE INTO members VALUES (?, ?, ?, '', ?, 0)",
            *(workshop, person, next(earlier, member_id(person)), facilitator),
        )

    def _enter(self, person: str, workshop: int | None) -> None:
        self._run("UPDATE members SET current = (workshop IS ?) WHERE person = ?", workshop, person)

    def _announce(self, workshop: int | None, reach: Reach) -> None:
        self._run(
            "UPDATE workshops SET revision = revision + ?, contributions = contributions + ? "
            "WHERE id = ?",
            *(reach == "room", reach == "watchers", workshop),
        )

    @contextlib.contextmanager
    def _transaction(self, reach: Reach = "room") -> Iterator[None]:
        try:
            with self._storage.transaction():
                yield
        finally:
            self._recent = {}
            self.on_change(reach)


def open_database(*, keeper: bool = True) -> Database:
    fresh = Workshop.start(load_stock(DEFAULT_STOCK))
    return Database(settings.data_folder(), fresh, keeper=keeper)
