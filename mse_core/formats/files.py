"""Reads a person's files, whatever their format, into one `Reading`."""

import filecmp
import io
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import product
from pathlib import Path, PureWindowsPath

from mse_core.formats.assessed_series import as_series
from mse_core.formats.reading import Reading
from mse_core.formats.registry import FileSetFormat, InputFile, SheetFormat, StreamFormat, formats
from mse_core.formats.tables.layouts import check_count
from mse_core.formats.tables.reader import read_tables
from mse_core.formats.tables.roles import guess_roles
from mse_core.formats.tables.stocks import ALL, PickNeededError, names_stocks
from mse_core.formats.text.decoding import MAX_BYTES, MAX_DIVISIBLE_BYTES, decode, read_bytes
from mse_core.formats.text.sheet import is_workbook, read_sheets
from mse_core.messages import N_, InputError, unknown
from mse_core.stock.note import Note

MAX_FILES = 20
DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_paths(
    paths: Sequence[Path],
    catch: Sequence[str] | None = None,
    index: Sequence[str] | None = None,
    decimal: str | None = None,
    pick: str | None = None,
    *,
    as_data: bool = False,
) -> Reading:
    """Read files from disk, as `read_files` does.

    A model's folder stands for its report, or else its fit and data files. `catch` and `index` name
    the columns that have those roles, in place of the guesses. With `as_data`, an assessment gives
    just its catch and indices.
    """
    paths = [one for path in paths for one in (_in_folder(path) if path.is_dir() else [path])]
    contents = [(_name_of(path), _content(path)) for path in paths]
    try:
        reading = read_files(contents, decimal, pick)
        return (as_series(reading) if as_data else reading).choose(catch or (), index or ())
    except PickNeededError as question:
        # Naming every catch and index also says which rows belong together.
        if catch and ALL in question.options:
            with suppress(InputError):
                reading = read_files(contents, decimal, ALL)
                if index or len(catch) == len(reading.having("catch")):
                    return reading.choose(catch, index or ())
        raise


def _streamed(head: bytes) -> StreamFormat | None:
    known = (one for one in formats() if isinstance(one, StreamFormat))
    return next((one for one in known if one.recognises(head[: StreamFormat.HEAD])), None)


def _in_folder(folder: Path) -> list[Path]:
    sets = [one for one in formats() if one.fills_folder]
    names = [one.in_folder for one in formats() if isinstance(one, StreamFormat)]
    with suppress(OSError):
        found = {path.name.lower(): path for path in folder.iterdir()}
        for name in (name.lower() + ending for name in names for ending in ("", ".gz")):
            if name in found:
                return [found[name]]
        heads = {path: _head(path) for name, path in sorted(found.items()) if name[0] != "."}
        for one in sets:
            if own := [path for path, head in heads.items() if head and one.recognises(head)]:
                return own
    template = N_("{folder} is a folder, and holds no {name}. Name the files themselves.")
    raise InputError(template, folder=folder, name=", ".join(names + [one.name for one in sets]))


def _head(path: Path) -> InputFile | None:
    """Enough of a file to know it by. Opening anything but a plain file could wait for ever."""
    if not path.is_file():
        return None
    with suppress(OSError), path.open("rb") as file:
        raw = file.read(StreamFormat.HEAD)
        return InputFile(path.name, raw, _text_of(path.name, raw)[0])
    return None


def _name_of(path: Path) -> str:
    """Every model's report has the same name, so its folder's goes in front."""
    usual = {one.in_folder.lower() for one in formats() if isinstance(one, StreamFormat)}
    if path.name.lower().removesuffix(".gz") not in usual:
        return path.name
    return f"{path.resolve().parent.name} {path.name}".strip()


def _content(path: Path) -> bytes | Path:
    """A file of a `StreamFormat` stays on the disk."""
    with suppress(OSError), path.open("rb") as file:
        if path.is_file() and _streamed(file.read(StreamFormat.HEAD)):
            return path
    return read_bytes(path, MAX_DIVISIBLE_BYTES)


def _same(one: bytes | Path, other: bytes | Path) -> bool:
    if isinstance(one, Path) and isinstance(other, Path):
        return filecmp.cmp(one, other, shallow=False)
    return one == other


def _refuse_twin(name: str, twin: str | None) -> None:
    if twin:
        raise InputError("{file} is the same as {other}. Give it once.", file=name, other=twin)


def _read_stream(name: str, content: bytes | Path) -> Reading:
    with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as source:
        found = _streamed(source.read(StreamFormat.HEAD))
        assert found
        source.seek(0)
        return found.read((name, source))


def read_files(
    files: Sequence[tuple[str, bytes | Path]], decimal: str | None = None, pick: str | None = None
) -> Reading:
    """Read files, each given as its name and its content, by the formats of the `registry`.

    `decimal` is "point" or "comma", for a table whose numbers do not show which it uses. `pick`
    names one stock in tables of several; if it is needed, `PickNeededError` offers the names.
    """
    if not 1 <= len(files) <= MAX_FILES:
        raise InputError("Give from 1 to {most} files.", most=MAX_FILES)
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise unknown("decimal", decimal, DECIMAL_MARKS)
    named = [(PureWindowsPath(name).name, raw) for name, raw in files]
    known = [one for one in formats() if not isinstance(one, SheetFormat | StreamFormat)]
    parts: list[Reading] = []
    sets: dict[FileSetFormat, list[InputFile]] = {}
    sheets = []
    for position, (name, raw) in enumerate(named):
        if isinstance(raw, bytes) and (not raw or raw.isspace()):
            raise InputError("{file} is empty.", file=name)
        twin = next((other for other, same in named[:position] if _same(same, raw)), None)
        if isinstance(raw, Path) or _streamed(raw):
            _refuse_twin(name, twin)
            parts.append(_read_stream(name, raw))
            continue
        text, notes = _text_of(name, raw)
        file = InputFile(name, raw, text, pick)
        parts.append(Reading(notes=tuple(notes)))
        found = next((one for one in known if one.recognises(file)), None)
        _refuse_twin(name, None if found and found.repeats else twin)
        if isinstance(found, FileSetFormat):
            sets.setdefault(found, []).append(file)
        elif found:
            parts.append(found.read(file))
        else:
            mark = DECIMAL_MARKS.get(decimal or "")
            sheets.append((name, read_sheets(name, raw, mark, divisible=names_stocks)))
    tables, yearly = read_tables(sheets, None if any(one.picks for one in sets) else pick)
    parts += [*tables, *(one.read(own) for one, own in sets.items())]
    check_count(named[-1][0], sum(len(columns) for _, columns in yearly))
    reading = reduce(_joined, [*parts, guess_roles(yearly)])
    first = next((c.file for c in reading.having("catch")), named[0][0]).partition(" [")[0]
    return reading.replace(
        title=reading.title or PureWindowsPath(first).stem, files=[name for name, _ in named]
    )


def _text_of(name: str, raw: bytes) -> tuple[str, list[Note]]:
    """Empty for a binary file, which is refused only if no format recognises it."""
    if not is_workbook(raw):
        with suppress(InputError):
            text, notes = decode(name, raw, MAX_DIVISIBLE_BYTES)
            # Only a table may be that large.
            return text if len(raw) <= MAX_BYTES else "", notes
    return "", []


def _joined(whole: Reading, part: Reading) -> Reading:
    """Lists are added up, and of any other field the first that is given holds."""
    if (part.stock and whole.stock) or (part.draws and whole.draws):
        raise InputError("Give one rebuilding input file, and at most one table of draws.")
    for name in part.found.keys() & whole.found.keys():
        if part.found[name] != whole.found[name]:
            template = N_("The files give {name} twice, as {first} and as {second}.")
            raise InputError(template, name=name, first=whole.found[name], second=part.found[name])
    for column, twin in product(part.columns, whole.columns):
        if twin.name == column.name:
            template = N_("{file} and {other} both have a series named {column}. Give one of them.")
            raise InputError(template, file=twin.file, other=column.file, column=column.name)
    fields = dict(whole)
    for name, new in part:
        if name in ("columns", "ages", "assessments", "notes", "fit_notes"):
            fields[name] += new
        elif isinstance(new, dict):
            fields[name] = fields[name] | new
        elif fields[name] in (None, "", ()):
            fields[name] = new
    return Reading.parse(fields)
