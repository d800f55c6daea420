"""The layout of the database, format 1."""

import sqlite3
from pathlib import Path

FILE = "workshops.sqlite3"
BACKUP = "workshops.backup.sqlite3"
VERSION = 1
# No statement may need a later one: so no RETURNING, no ON CONFLICT DO, and no VACUUM INTO.
OLDEST_SQLITE = (3, 9, 2)

_TABLES = """
CREATE TABLE workshops (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT UNIQUE,
    key_hash TEXT,
    revision INTEGER NOT NULL DEFAULT 0,
    contributions INTEGER NOT NULL DEFAULT 0,
    changed REAL NOT NULL,
    document TEXT NOT NULL
);
CREATE TABLE members (
    workshop INTEGER NOT NULL REFERENCES workshops ON DELETE CASCADE,
    person TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    facilitator INTEGER NOT NULL,
    current INTEGER NOT NULL,
    PRIMARY KEY (person, workshop)
);
"""


def connect(file: Path) -> sqlite3.Connection:
    return sqlite3.connect(file, check_same_thread=False, isolation_level=None)


def create_tables(connection: sqlite3.Connection, page_size: int) -> None:
    connection.execute(f"PRAGMA page_size = {page_size}")
    connection.executescript(f"BEGIN; {_TABLES} PRAGMA user_version = {VERSION}; COMMIT;")


def log_of(file: Path) -> Path:
    """SQLite's write-ahead log, which holds the latest changes."""
    return file.with_name(f"{file.name}-wal")


def remove(file: Path) -> None:
    for ending in ("-wal", "-shm", "-journal", ""):
        file.with_name(file.name + ending).unlink(missing_ok=True)
