"""The outside formats, and what the reader of one must provide.

To add a format, write a module whose `FORMAT` is a `FileFormat`, a `FileSetFormat`, a
`SheetFormat` or a `StreamFormat`, and name the module in `MODULES`. The commands, the dashboard's
upload and `import_stock` then read it, and their help names it. `rebuilder.py` is an example.

A reader turns its input into a `Reading`, and fills only the fields that its program states. It
fits nothing, and opens no other file. It refuses bad input with an `InputError` that names the
file and the line, and accounts for whatever it leaves out in a `Ledger`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, BinaryIO, ClassVar, Generic, NamedTuple, TypeVar

from mse_core.formats.reading import Reading
from mse_core.formats.text.sheet import Sheet

# The first format that recognises a file or a sheet reads it. What none does is a plain table.
MODULES = [
    ".openmse",
    ".folder.draws_table",
    ".ices.reader",
    ".rebuilder",
    ".awatea.reader",
    ".iscam.report",
    ".ss3.reader",
]
# Programs whose input files are plain tables, and so need no reader
TABLE_PROGRAMS = ("JABBA",)

_Seen = TypeVar("_Seen")
_Read = TypeVar("_Read")


class InputFile(NamedTuple):
    """A person's file, whose `name` has no folder.

    `text` is `raw` decoded, with plain line ends. It is empty if the file is binary or over 10 MB,
    and a reader of such files sets its own limits on what it unpacks. `pick` is the name that the
    person gave, for a file of several stocks.
    """

    name: str
    raw: bytes
    text: str
    pick: str | None = None


@dataclass(frozen=True)
class Format(Generic[_Seen, _Read]):
    """How to know a format and how to read it.

    Attributes:
        name: The program's name, as its users know it.
        recognises: Whether the content is in this format. It is shown all that people bring, so it
            must be quick and never raise. Go by the content, because files get renamed.
        read: Gives what was found in content that was recognised.
        listed: Whether help texts name the format.
        picks: Whether its reader heeds `InputFile.pick`.
        repeats: Whether two of its files may rightly be the same, so that its reader judges that.
        fills_folder: Whether a folder stands for those of its files that are in this format.
    """

    name: str
    recognises: Callable[[_Seen], bool]
    read: Callable[[_Read], Reading]
    listed: bool = True
    picks: bool = False
    repeats: bool = False
    fills_folder: bool = False


class FileFormat(Format[InputFile, InputFile]):
    """A format whose files are read one by one, as Awatea's are."""


class FileSetFormat(Format[InputFile, Sequence[InputFile]]):
    """A format whose files are read together, as iSCAM's data and report are."""


class SheetFormat(Format[Sheet, Sheet]):
    """A layout of cells, as openMSE's is, whether it is saved as text or in a workbook."""


@dataclass(frozen=True)
class StreamFormat(Format[bytes, tuple[str, BinaryIO]]):
    """A format whose files may be too large to hold, as Stock Synthesis's reports are.

    It is known by a file's first `HEAD` bytes, and reads a name and a stream, within its own
    limits. `in_folder` is the file that a folder stands for.
    """

    HEAD: ClassVar[int] = 4096
    in_folder: str = ""


def formats() -> list[Format[Any, Any]]:
    """Every outside format, in the order of `MODULES`."""
    return [import_module(name, __package__).FORMAT for name in MODULES]


def program_names(*, tables: bool) -> list[str]:
    """The programs that help texts name, with or without those whose files are `tables`."""
    named = [f.name for f in formats() if f.listed and (tables or not isinstance(f, SheetFormat))]
    return [*TABLE_PROGRAMS, *named] if tables else named
