"""Finds damage in the database, and keeps the account of what was done about it."""

import hashlib
import sqlite3
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from babel.dates import format_datetime, format_timedelta
from pydantic_core import from_json

from mse_app.i18n import _, language
from mse_app.limits import UnavailableError
from mse_app.workshop.layouts import read_document
from mse_app.workshop.schema import FILE
from mse_core.messages import N_, InputError
from mse_core.record import Record

MAGIC = b"SQLite format 3\0"
_ACCOUNT = "damage.json"
_NEWS_SECONDS = 7 * 24 * 3600

MISSING = N_("the file was missing")
EMPTY = N_("the file was empty")
HEADER = N_("its header was unreadable")
CUT = N_("its end was cut off")
PAGES = N_("some of its pages were unreadable")
DOCUMENT = N_("a workshop in it was unreadable")
OLDER = N_("it was older than its own backup")

_DISK = {sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR}
_ACCESS = {sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM}
_LOCK = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED}

_sound: set[bytes] = set()


def outside_cause(error: Exception) -> InputError | None:
    """What to say if the machine is at fault, and not the file's content or a statement."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in _ACCESS or isinstance(error, PermissionError | FileExistsError | NotADirectoryError):
        return InputError(
            "The database cannot be written ({reason}). Check the permissions of the server's "
            "data folder.",
            reason=error,
        )
    if code in _DISK or isinstance(error, OSError):
        return InputError(
            "That could not be saved ({reason}). Check the server's disk, and try again.",
            reason=error,
        )
    if code in _LOCK:
        return UnavailableError("Another program has locked the database. Close it, and try again.")
    return None


def is_json(document: object) -> bool:
    """Far quicker than `is_workshop`, and it finds any stretch of lost bytes."""
    try:
        return isinstance(document, bytes) and isinstance(from_json(document), dict)
    except ValueError:
        return False


def is_workshop(document: object) -> bool:
    if not isinstance(document, bytes):
        return False
    if (digest := hashlib.sha256(document).digest()) not in _sound:
        try:
            read_document(document)
        except ValueError:
            return False
        if len(_sound) > 20_000:
            _sound.clear()
        _sound.add(digest)
    return True


def outward_damage(file: Path) -> str:
    """Only while this process has no connection: closing a file drops all its locks on it."""
    if not file.exists():
        return MISSING
    with file.open("rb") as opened:
        start = opened.read(len(MAGIC))
    return "" if start == MAGIC else HEADER if start else EMPTY


def inward_damage(
    connection: sqlite3.Connection, file: Path, whole: Callable[[object], bool] = is_workshop
) -> str:
    """What is wrong with an open database, or nothing."""
    if not file.exists():
        return MISSING
    if not (size := file.stat().st_size):
        return EMPTY
    # Pages are multiples of 512 bytes, and SQLite reads a short one as if it ended in zeros.
    if size % 512:
        return CUT
    try:
        if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
            return PAGES
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchall():
            return EMPTY
        connection.execute("SELECT person, id, name, facilitator, current FROM members").fetchall()
        documents = connection.execute("SELECT CAST(document AS BLOB) FROM workshops")
        return DOCUMENT if sum(not whole(document) for (document,) in documents) else ""
    except (sqlite3.Error, UnicodeDecodeError) as error:
        if outside_cause(error):
            raise
        return HEADER if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_NOTADB else PAGES


class Account(Record):
    """What was found at the time `when`, and what became of the workshops.

    `restored` are the ids of those that come from the backup made at the time `backed_up`.
    `lost` is None if the damage hides how many there were. `unled` are the codes of those whose
    facilitator is no longer known. `unseated` means that the list of members was hit.
    """

    when: float
    damage: str
    kept_in: str
    whole: int = 0
    restored: tuple[int, ...] = ()
    backed_up: float = 0
    lost: int | None = 0
    unled: tuple[str, ...] = ()
    unseated: bool = False

    def save(self, folder: Path) -> None:
        (folder / _ACCOUNT).write_text(self.model_dump_json(), encoding="utf-8")

    def sentences(self) -> list[str]:
        """They hold no code and no path, so anyone may read them."""
        names = {"file": FILE, "folder": self.kept_in, "time": _time(self.when)}
        if self.damage == OLDER:
            return [
                _(
                    "On {time}, {file} was older than its own backup, so recent changes may be "
                    "missing. That backup is kept in {folder}, in the server's data folder. To use "
                    "it, stop the server and put it in the place of {file}.",
                    **names,
                )
            ]
        found = {"time": names["time"], "damage": _(self.damage)}
        said = [
            _("The database was found damaged on {time}: {damage}.", **found),
            _("Workshops that are whole and open as usual: {count}.", count=self.whole),
        ]
        if self.restored:
            age = timedelta(seconds=max(self.when - self.backed_up, 1))
            said.append(
                _(
                    "Restored from the backup of {time}, which was {age} old: {count}. Any later "
                    "changes to those must be made again.",
                    time=_time(self.backed_up),
                    age=format_timedelta(age, threshold=2, locale=language()),
                    count=len(self.restored),
                )
            )
        if self.lost != 0:
            said += [
                _("Lost, with no backup: {count}.", count=self.lost)
                if self.lost
                else _("Any that were in no backup may be lost."),
                _("If yours is gone, open a saved file under Export → Files, or start afresh."),
            ]
        if self.unseated:
            said.append(_("Some people may have to join again."))
        if self.unled:
            said.append(
                _(
                    "Workshops whose facilitator must join again with the key: {count}. "
                    "The server's log says how to make one.",
                    count=len(self.unled),
                )
            )
        kept = _(
            "What was left of {file} is kept in {folder}, in the server's data folder.", **names
        )
        return [*said, kept]


def recent_account(folder: Path) -> Account | None:
    try:
        account = Account.model_validate_json((folder / _ACCOUNT).read_bytes())
    except (OSError, ValueError):
        return None
    return account if time.time() - account.when < _NEWS_SECONDS else None


def _time(seconds: float) -> str:
    return format_datetime(datetime.fromtimestamp(seconds), "medium", locale=language())
