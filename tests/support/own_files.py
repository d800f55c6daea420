"""Short ways to read a file, and the figures in the made-up ones."""

from pathlib import Path

from mse_core.formats.files import read_files
from mse_core.importing.series import yearly_series

FILES = Path(__file__).parent / "files"
CATCH = [1280.5, 1545.25, 1920, 2260, 2350, 2160, 1890, 1670, 990, 400]
SURVEY = (10.4, 9.3, None, 8.6, 6.5, 6.1, None, 4.4, 4.9, 4.6)


def read_paths(paths):
    return read_files([(path.name, path.read_bytes()) for path in paths])


def read_own(*names):
    return read_paths(FILES / name for name in names)


def read_text(text, name="data.csv", **options):
    return read_files([(name, text.encode())], **options)


def read_edited(name, old, new, *others):
    text = (FILES / name).read_text()
    assert old in text
    rest = [(other, (FILES / other).read_bytes()) for other in others]
    return read_files([(name, text.replace(old, new, 1).encode()), *rest])


def total_catch(reading):
    return [sum(year) for year in zip(*(v for _, v in yearly_series(reading).catches), strict=True)]


def index_values(reading):
    return [index.values for index in yearly_series(reading).indices]


def said(notes):
    return "\n".join(note.text() for note in notes)
