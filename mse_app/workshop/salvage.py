"""Reads what can still be read from a damaged database, and builds a sound one from that."""

import contextlib
import shutil
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from mse_app.workshop.codes import member_id, new_code
from mse_app.workshop.damage import is_workshop
from mse_app.workshop.schema import connect, create_tables, log_of, remove

_UNREADABLE = (sqlite3.Error, UnicodeDecodeError, MemoryError)
# From SQLite's "Database File Format": a page's first byte, and places in the header
_TABLE_LEAF, _PAGE_SIZE, _PAGE_COUNT = 13, slice(16, 18), slice(28, 32)
# Taken when the header is lost. It is SQLite's own choice only from 3.12 on.
_USUAL_PAGE = 4096
# Open pages redraw when the revision rises, and may have seen one that the backup has not.
_REVISION_LEAP = 10_000


class Head(NamedTuple):
    """A row of `workshops`, but for its id and its document."""

    code: str | None
    key_hash: str | None
    revision: int
    contributions: int
    changed: float


class Member(NamedTuple):
    workshop: int
    person: str
    id: str
    name: str
    facilitator: int
    current: int


@dataclass
class Remains:
    """Where a table was read to its end, a row that is not in it had been deleted."""

    heads: dict[int, Head] = field(default_factory=dict)
    documents: dict[int, bytes] = field(default_factory=dict)
    members: dict[tuple[int, str], Member] = field(default_factory=dict)
    founders: dict[int, str] = field(default_factory=dict)
    all_heads: bool = False
    all_members: bool = False

    def read(self, connection: sqlite3.Connection) -> None:
        """Adds to what is known already, which is taken to be at least as new."""
        if self._read_workshops(connection, "workshops"):
            self.all_heads = True
        if not self.all_members:
            self.all_members = self._read_members(connection, "members")
        # The index of `members` outlives the table. Each workshop's first member made it.
        index = "members INDEXED BY sqlite_autoindex_members_1"
        query = f"SELECT rowid, workshop, person FROM {index} WHERE person > ''"
        with contextlib.suppress(*_UNREADABLE, TypeError):
            for _rowid, workshop, person in sorted(connection.execute(query)):
                self.founders.setdefault(workshop, person)

    def read_file(self, file: Path, scratch: Path) -> None:
        """Works on a copy, with first the file's own first page and then a new one."""
        for grafted in (False, True):
            if not file.exists() or (grafted and self.all_heads and self.all_members):
                return
            try:
                _prepare(file, scratch, grafted)
                with contextlib.closing(connect(scratch)) as connection:
                    self.read(connection)
                if not (self.all_heads and self.all_members):
                    self._read_stray_leaves(scratch)
            finally:
                remove(scratch)

    def _read_workshops(self, connection: sqlite3.Connection, table: str) -> bool:
        rows, whole = _rows(connection, f"SELECT rowid, {', '.join(Head._fields)} FROM {table}")
        for workshop, *values in rows:
            if not _typed(values, (str | None, str | None, int, int, int | float)):
                whole = False
                continue
            head, known = Head(*values), self.heads.get(workshop)
            if known is None and self.all_heads:
                continue
            # A page that SQLite had finished with may hold an earlier version.
            if known is None or head.changed > known.changed:
                self.heads[workshop] = head
                self.documents.pop(workshop, None)
            if workshop not in self.documents and head.changed == self.heads[workshop].changed:
                query = f"SELECT CAST(document AS BLOB) FROM {table} WHERE rowid = {workshop}"
                for (document,) in _rows(connection, query)[0]:
                    self.documents |= {workshop: document} if is_workshop(document) else {}
        return whole

    def _read_members(self, connection: sqlite3.Connection, table: str) -> bool:
        rows, whole = _rows(connection, f"SELECT * FROM {table}")
        for values in (row[: len(Member._fields)] for row in rows):
            if _typed(values, (int, str, str, str, int, int)) and "\0" not in "".join(values[1:4]):
                self.members.setdefault(values[:2], Member(*values))
            else:
                whole = False
        return whole

    def _read_stray_leaves(self, scratch: Path) -> None:
        """Rows that damage higher in a tree has cut off: each leaf is read as a table by itself."""
        content = scratch.read_bytes()
        size = _page_size(content)
        table = f"CREATE TABLE leaf (id, {', '.join(Head._fields)}, document)"
        for page in range(2, len(content) // size + 1):
            if content[(page - 1) * size] != _TABLE_LEAF:
                continue
            with contextlib.suppress(*_UNREADABLE):
                with contextlib.closing(connect(scratch)) as connection:
                    connection.executescript(
                        "PRAGMA writable_schema = ON; PRAGMA synchronous = OFF; "
                        "DELETE FROM sqlite_master; INSERT INTO sqlite_master "
                        f"VALUES ('table', 'leaf', 'leaf', {page}, '{table}')"
                    )
                with contextlib.closing(connect(scratch)) as connection:
                    self._read_workshops(connection, "leaf")
                    if not self.all_members:
                        self._read_members(connection, "leaf")


def rebuild(file: Path, left: Remains, backup: Remains) -> dict[str, Any]:
    """Write a new database. Gives the fields of the `Account` that say how it went."""
    members = dict(left.members)
    if not left.all_members:
        members |= {key: one for key, one in backup.members.items() if key not in members}
    known = set(left.heads)
    if not left.all_heads:
        known |= {workshop for workshop, _person in members} | set(left.founders)
    saved = {w for w in known if w in left.documents or w in backup.documents}
    heads = backup.heads | left.heads
    restored = [
        workshop
        for workshop in sorted(saved - left.documents.keys())
        if workshop not in left.heads or heads[workshop].changed != backup.heads[workshop].changed
    ]
    unled = []
    with contextlib.closing(connect(file)) as connection:
        create_tables(connection, _USUAL_PAGE)
        connection.execute("BEGIN")
        for workshop in sorted(saved, reverse=True):
            head = heads[workshop]
            seats = [one for one in members.values() if one.workshop == workshop]
            founder = left.founders.get(workshop)
            # Until there is a key, only the founder can be a facilitator.
            if founder and not head.key_hash and (workshop, founder) not in members:
                seats.append(Member(workshop, founder, member_id(founder), "", 1, 1))
            if not any(seat.facilitator for seat in seats):
                head = head._replace(code=head.code or new_code())
                unled.append(head.code)
            document = (left.documents.get(workshop) or backup.documents[workshop]).decode()
            row = workshop, *head._replace(revision=head.revision + _REVISION_LEAP), document
            connection.execute("INSERT OR IGNORE INTO workshops VALUES (?, ?, ?, ?, ?, ?, ?)", row)
            connection.executemany("INSERT INTO members VALUES (?, ?, ?, ?, ?, ?)", seats)
        connection.execute(
            "UPDATE members SET current = 0 WHERE workshop < (SELECT max(workshop) "
            "FROM members AS own WHERE own.person = members.person AND own.current)"
        )
        connection.execute("COMMIT")
    counted = left.all_heads or left.all_members
    return {
        "whole": len(saved) - len(restored),
        "restored": restored,
        "lost": len(known - saved) or (0 if counted else None),
        "unled": unled,
        "unseated": not left.all_members,
    }


def _rows(connection: sqlite3.Connection, query: str) -> tuple[list[Any], bool]:
    """The rows before any damage, and whether those were all."""
    rows: list[Any] = []
    try:
        rows.extend(connection.execute(query))
    except _UNREADABLE:
        # Python reads one row ahead, so it loses the last good one too.
        with contextlib.suppress(*_UNREADABLE):
            rows.extend(connection.execute(f"{query} LIMIT 1 OFFSET {len(rows)}"))
        return rows, False
    return rows, True


def _typed(values: Sequence[object], types: Sequence[Any]) -> bool:
    return len(values) == len(types) and all(map(isinstance, values, types))


def _page_size(content: bytes | bytearray) -> int:
    size = int.from_bytes(content[_PAGE_SIZE], "big")
    return size if size >= 512 and size.bit_count() == 1 else _USUAL_PAGE


def _prepare(file: Path, scratch: Path, grafted: bool) -> None:
    """A copy that SQLite will open: in whole pages, and as many as its header says.

    The first page holds the header and the tables' definitions. It can be `grafted` from a new
    database, because the tables of every one start on the same pages.
    """
    content = bytearray(file.read_bytes())
    size = _page_size(content)
    remove(scratch)
    with contextlib.closing(connect(scratch)) as connection:
        create_tables(connection, size)
    blank = scratch.read_bytes()
    content += bytes(max(len(blank) - len(content), -len(content) % size))
    if grafted:
        content[:size] = blank[:size]
    content[_PAGE_COUNT] = (len(content) // size).to_bytes(4, "big")
    scratch.write_bytes(content)
    if log_of(file).exists():
        shutil.copyfile(log_of(file), log_of(scratch))
