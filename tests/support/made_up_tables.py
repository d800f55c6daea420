"""A made-up fishery, and tables of it in many layouts."""

from mse_core.formats.files import read_files

YEARS = list(range(2001, 2013))
CATCH = [400, 600, 900, 1200, 1500, 1700, 1800, 1700, 1600, 1400, 1200, 1000]
LANDED = [360, 570, 780, 1100, 1410, 1450, 1700, 1500, 1520, 1190, 1150, 930]
REST = [catch - landed for catch, landed in zip(CATCH, LANDED, strict=True)]
INDEX = (10.0, 9.96, 8.71, 8.81, 7.94, 6.73, 6.46, 5.21, 4.51, 4.2, 3.41, 3.3)
OTHER = (31.0, 24.0, 29.5, 22.0, 25.5, 17.0, 21.0, 18.5, 12.0, 14.5, 9.0, 11.5)


def times(values, factor):
    return [round(value * factor, 6) for value in values]


def plus(*series):
    return [sum(year) for year in zip(*series, strict=True)]


def blanked(values, *rows):
    return ["" if row in rows else value for row, value in enumerate(values)]


def rows(*columns, years=YEARS):
    """Lines of a table. A column that is not a sequence of values is the same on each."""
    full = [c if isinstance(c, list | tuple) else [c] * len(years) for c in (years, *columns)]
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*full, strict=True))


def table(header, *columns):
    return f"Year,{header}\n{rows(*columns)}"


def read(text=None, pick=None, **files):
    files = files or {"data": text}
    return read_files([(f"{name}.csv", raw.encode()) for name, raw in files.items()], pick=pick)
