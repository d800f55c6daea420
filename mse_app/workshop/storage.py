"""The database's file: opens it, backs it up, and mends it when it is damaged."""

import contextlib
import logging
import os
import shutil
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from mse_app.i18n import speaking
from mse_app.limits import UnavailableError
from mse_app.workshop import damage, schema
from mse_app.workshop.damage import Account, inward_damage, outside_cause
from mse_app.workshop.salvage import Remains, rebuild
from mse_app.workshop.schema import BACKUP, FILE, OLDEST_SQLITE, VERSION, connect, log_of
from mse_core.messages import InputError, Phrase

logger = logging.getLogger(__name__)
T = TypeVar("T")

_LOOK_SECONDS = 1
# After a backup, rest for this long, or for 30 times as long as it took.
_REST_SECONDS = 5


class Storage:
    """Only the `keeper`, which is the server, backs up and mends: others may run beside it."""

    def __init__(self, folder: Path, *, keeper: bool) -> None:
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise InputError(
                "This Python has SQLite {found}, and MSE Workshop needs {oldest} or later. "
                "Install a newer SQLite, or a Python that brings its own.",
                found=sqlite3.sqlite_version,
                oldest=".".join(map(str, OLDEST_SQLITE)),
            )
        self._folder, self._file, self._backup = folder, folder / FILE, folder / BACKUP
        self._keeper, self._lock, self._closing = keeper, threading.RLock(), threading.Event()
        self._backed_up: object = None
        self._connection = connect(Path(":memory:"))
        self.account = damage.recent_account(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._open()
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                "Cannot open {file}: {reason}.", file=self._file, reason=error
            ) from None
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        if keeper:
            self._watcher.start()

    def close(self) -> None:
        self._closing.set()
        if self._keeper:
            self._watcher.join()
            self.back_up()
        with self._lock:
            self._connection.close()

    def run(self, query: str, *values: object) -> list[Any]:
        return self.read(lambda: self._connection.execute(query, values).fetchall())

    def read(self, work: Callable[[], T]) -> T:
        """Outside a transaction, work that meets damage is done again once that is mended."""
        with self._lock:
            if self._connection.in_transaction:
                return work()
            try:
                return work()
            except sqlite3.Error as error:
                self._mend_or_raise(error)
            return work()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        with self._lock:
            if self._connection.in_transaction:
                yield
                return
            try:
                self._check_place()
                with self._connection:
                    self._connection.execute("BEGIN IMMEDIATE")
                    yield
            except (sqlite3.Error, OSError) as error:
                self._mend_or_raise(error)
                raise UnavailableError(
                    "The database was damaged, so that was not done. It has been mended: "
                    "please try again."
                ) from None

    def back_up(self) -> None:
        """A copy takes the last one's place only after it has been read through and found sound."""
        copy = self._folder / f"{BACKUP}.{os.getpid()}.new"
        try:
            with self._lock:
                self._check_place()
            if (state := self._state()) == self._backed_up:
                return
            if found := self._copy_to(copy):
                with self._lock:
                    self._mend(self._examine() or found)
            else:
                copy.replace(self._backup)
                self._backed_up = state
        except (OSError, sqlite3.Error, InputError) as error:
            logger.warning("No backup of %s could be made: %s", self._file, error)
        finally:
            with contextlib.suppress(OSError):
                schema.remove(copy)

    def _copy_to(self, copy: Path) -> str:
        """Through a new connection, for the usual one's cache hides damage on the disk."""
        schema.remove(copy)
        with contextlib.closing(connect(copy)) as target:
            try:
                with contextlib.closing(connect(self._file)) as source:
                    source.backup(target)
                target.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.Error:
                if found := self._examine():
                    return found
                raise
            suspect = self._file.stat().st_size % 512 or inward_damage(target, copy)
        if suspect and not (suspect := self._examine()):
            raise OSError("the copy was not sound")
        return suspect or ""

    def _watch(self) -> None:
        rest: float = _LOOK_SECONDS
        while not self._closing.wait(rest):
            before, start = self._backed_up, time.monotonic()
            self.back_up()
            idle = self._backed_up == before == self._state()
            rest = _LOOK_SECONDS if idle else max(_REST_SECONDS, 30 * (time.monotonic() - start))
            rest = min(rest, 60)

    def _state(self) -> list[tuple[int, int]]:
        found = []
        for file in (self._file, log_of(self._file)):
            with contextlib.suppress(OSError):
                found.append(((stat := file.stat()).st_mtime_ns, stat.st_size))
        return found

    def _open(self) -> None:
        found = damage.outward_damage(self._file)
        if found == damage.MISSING and not self._backup.exists():
            self._install(lambda file: rebuild(file, Remains(), Remains()))
            return
        if not found:
            self._connection = connect(self._file)
            with contextlib.suppress(sqlite3.DatabaseError):
                if self._connection.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                    raise InputError(
                        "{file} is from a newer version of MSE Workshop.", file=self._file
                    )
            found = inward_damage(self._connection, self._file, damage.is_json)
        if found:
            self._mend(found)
            return
        self._configure()
        if self._keeper and self._is_behind_backup():
            kept = self._new_folder()
            self._backup.replace(kept / BACKUP)
            self._tell(Account(when=time.time(), damage=damage.OLDER, kept_in=kept.name))

    def _configure(self) -> None:
        for setting in ("foreign_keys = ON", "journal_mode = WAL", "synchronous = FULL"):
            self._connection.execute(f"PRAGMA {setting}").fetchall()
        self._inode = self._file.stat().st_ino

    def _check_place(self) -> None:
        """Changes to a file that was deleted or replaced under us would vanish with the process."""
        if not self._file.exists():
            self._mend(damage.MISSING)
        elif self._file.stat().st_ino != self._inode:
            self._connection.close()
            self._connection = connect(Path(":memory:"))
            self._open()

    def _is_behind_backup(self) -> bool:
        """SQLite drops a damaged log in silence. But an old copy may be put back on purpose."""
        if not self._backup.exists():
            return False
        query = (
            "SELECT id, revision + contributions FROM workshops "
            "UNION SELECT 0, seq FROM sqlite_sequence"
        )
        now = {0: 0} | dict(self._connection.execute(query))
        with contextlib.suppress(sqlite3.Error), contextlib.closing(connect(self._backup)) as old:
            return any(count > now.get(key, count) for key, count in old.execute(query).fetchall())
        return False

    def _examine(self) -> str:
        if not self._file.exists():
            return damage.MISSING
        with contextlib.closing(connect(self._file)) as connection:
            return inward_damage(connection, self._file)

    def _mend_or_raise(self, error: Exception) -> None:
        try:
            if not (cause := outside_cause(error)) and (found := self._examine()):
                self._mend(found)
                return
        except (OSError, sqlite3.Error) as worse:
            cause = outside_cause(worse)
        logger.error("The database failed: %s", error)
        raise cause or InputError(
            "The database refused that ({reason}). The server has SQLite {version}.",
            reason=error,
            version=sqlite3.sqlite_version,
        ) from None

    def _mend(self, found: str) -> None:
        """Nothing is replaced until the damaged file and the backup are both safe elsewhere."""
        if not self._keeper:
            raise InputError(
                "Cannot open {file}: {reason}. Start the server, which mends it.",
                file=self._file,
                reason=Phrase(found),
            )
        kept, left, backup = self._new_folder(), Remains(), Remains()
        try:
            for file in (self._file, log_of(self._file), self._backup):
                if file.exists():
                    shutil.copy2(file, kept)
            # An open connection may still hold pages that the disk has lost.
            left.read(self._connection)
            left.read_file(kept / FILE, kept / "scratch")
            backup.read_file(kept / BACKUP, kept / "scratch")
        except OSError:
            shutil.rmtree(kept, ignore_errors=True)
            raise
        facts = {"when": time.time(), "damage": found, "kept_in": kept.name}
        facts["backed_up"] = self._backup.stat().st_mtime if self._backup.exists() else 0
        outcome = self._install(lambda file: rebuild(file, left, backup))
        self._tell(Account.parse(facts | outcome))

    def _install(self, write: Callable[[Path], T]) -> T:
        new = self._folder / f"{FILE}.{os.getpid()}.new"
        schema.remove(new)
        outcome = write(new)
        self._connection.close()
        try:
            schema.remove(self._file)
            new.replace(self._file)
        finally:
            self._connection = connect(self._file)
        self._configure()
        return outcome

    def _new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(prefix=time.strftime("damaged-%Y-%m-%d-"), dir=self._folder))

    def _tell(self, account: Account) -> None:
        self.account = account
        keys = [f"To make a key, run: mse-workshop key {code}" for code in account.unled]
        with speaking("en"):
            said = " ".join(account.sentences())
        logger.warning("%s", "\n".join([said, f"The data folder is {self._folder}", *keys]))
        with contextlib.suppress(OSError):
            account.save(self._folder)
