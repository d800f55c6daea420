"""Reads R's files and Lowestoft's together, since either may hold a stock or its surveys."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from mse_core.formats.assessment import Assessment
from mse_core.formats.ices import flr, lowestoft
from mse_core.formats.ices.replay import assessment_of
from mse_core.formats.ices.sam import is_sam, read_sam
from mse_core.formats.ices.slots import Slots
from mse_core.formats.ices.surveys import Survey, with_indices
from mse_core.formats.ices.tuning import with_cohorts
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.r.file import is_r_file, read_objects
from mse_core.formats.r.value import RValue
from mse_core.formats.reading import Reading
from mse_core.formats.registry import FileSetFormat, InputFile
from mse_core.formats.tables.stocks import ALL, PickNeededError
from mse_core.formats.text.decoding import MAX_DIVISIBLE_BYTES, check_size
from mse_core.messages import N_, InputError
from mse_core.names import fold, listed
from mse_core.stock.note import Note
from mse_core.stock.stated import Stated

MAX_FITS = 20
_MOST_OBJECTS = 5000
_DEEPEST = 4
_R_ENDINGS = (".rdata", ".rda", ".rds")
# Lists whose items are not the fits that they seem, or not the stock that they belong to
_CLOSED = ("msam",)


class ScenariosOrOneError(PickNeededError):
    """Here `ALL` makes a scenario of each, where for a table it adds them up."""


class _Found(NamedTuple):
    """An object in a file, with the names that lead to it."""

    file: str
    path: tuple[str, ...]
    value: RValue

    @property
    def name(self) -> str:
        return ":".join(self.path) or self.file

    @property
    def title(self) -> str:
        own = self.value.attribute("name").text()[:100]
        if own in ("", "NA") and not is_sam(self.value):
            return "".join(self.path[-1:])
        return own

    @property
    def is_fit(self) -> bool:
        return is_sam(self.value) or flr.is_stock(self.value)

    @property
    def described(self) -> str:
        return f"{self.name} ({kind[0]})" if (kind := self.value.classes) else self.name


def _is_r(file: InputFile) -> bool:
    """One that is damaged at its start is known by its name, so that its refusal can say so."""
    return is_r_file(file.raw) or (not file.text and file.name.lower().endswith(_R_ENDINGS))


def read_ices(files: Sequence[InputFile]) -> Reading:
    """Each fit becomes a scenario. Surveys that come apart go to any fit that has none."""
    # One table of weights often serves for the catch, the landings and the stock.
    tables = lowestoft.table_files(files)
    for file, twin in combinations([file for file in files if file not in tables], 2):
        if file.raw == twin.raw:
            template = N_("{file} is the same as {other}. Give it once.")
            raise InputError(template, file=twin.name, other=file.name)
    try:
        # Absurd values overflow, and the tables' own checks then refuse them.
        with np.errstate(all="ignore"):
            return _read(files)
    except ValidationError as error:
        template = N_("{file} has values that no stock could have: {name}.")
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(template, file=files[0].name, name=place) from None


def _read(files: Sequence[InputFile]) -> Reading:
    texts = [file for file in files if not _is_r(file)]
    contents = {file: list(islice(_objects(file), _MOST_OBJECTS)) for file in files if _is_r(file)}
    everything = [one for found in contents.values() for one in found]
    fits = _chosen(contents, files[0].pick)
    notes: list[Note] = []
    # In a file of several stocks, nothing says whose an index is.
    shared = [f for f in contents if sum(one.is_fit for one in contents[f]) < 2]
    indices = [one for f in shared for one in contents[f] if flr.is_index(one.value)]
    if not contents and (pick := files[0].pick) is not None:
        raise InputError(
            "No table has a column of stocks, so '{pick}' cannot be picked.", pick=pick
        )
    if not fits and not lowestoft.table_files(texts):
        template = N_("{file} holds no SAM fit, FLStock or table of catches. It has: {names}.")
        names = [one.described for one in everything] or [file.name for file in texts]
        raise InputError(template, file=files[0].name, names=listed(names))

    readings = []
    for fit in fits:
        several = sum(other.file == fit.file for other in fits) > 1
        ledger = Ledger(f"{fit.file}: {fit.name}" if several else fit.file)
        if is_sam(fit.value):
            reading = Reading(assessments=(read_sam(ledger, fit.value),), unit="t")
        else:
            reading = _with_surveys(flr.read_stock(ledger, fit.value), indices, texts)
        readings.append(reading.replace(title=fit.title or PurePath(fit.file).stem))
        notes += ledger.close({})
    if not fits:
        ledger = Ledger(lowestoft.table_files(texts)[0].name)
        reading = _with_surveys(lowestoft.read_slots(ledger, texts), indices, texts)
        readings.append(reading.replace(title=N_("Stock from Lowestoft files")))
        notes += ledger.close({})
    if len(readings) > 1 and any(reading.assessments[0].made_here for reading in readings):
        raise InputError("Only stocks that hold numbers and F at age can be read together.")

    only_sam = bool(fits) and all(is_sam(fit.value) for fit in fits)
    for file, found in contents.items():
        ledger = Ledger(file.name)
        for one in (one for one in found if one not in fits and (only_sam or one not in indices)):
            ledger.leave(_why_unused(one, only_sam), one.described)
        notes += ledger.close({})
    if fits and (spare := texts if only_sam else lowestoft.table_files(texts)):
        ledger = Ledger(fits[0].file)
        for file in spare:
            ledger.leave(Unused.OUTPUT, file.name)
        notes += ledger.close({})
    assessments: list[Assessment] = [one for reading in readings for one in reading.assessments]
    return readings[0].replace(assessments=assessments, notes=notes)


def _why_unused(one: _Found, has_indices: bool) -> Unused:
    """A curve, reference points or a fit of another class could say something else of the stock."""
    if one.is_fit:
        return Unused.IDLE
    if flr.is_index(one.value):
        return Unused.OUTPUT if has_indices else Unused.MATTERS
    matters = any(kind.startswith(("FL", "a4a")) for kind in one.value.classes)
    return Unused.MATTERS if matters else Unused.IDLE


def _with_surveys(slots: Slots, indices: list[_Found], texts: Sequence[InputFile]) -> Reading:
    ledger, surveys = slots.ledger, list(lowestoft.read_surveys(texts))
    for one in indices:
        if survey := flr.read_index(ledger, one.title or one.name, one.value, slots.ages):
            surveys.append(survey)
        else:
            ledger.leave(Unused.MATTERS, one.described)
    if slots.has("stock.n", "harvest"):
        fit = assessment_of(slots)
    else:
        fit = assessment_of(slots := with_cohorts(slots, surveys))
        # The files state their catch and no more, so nothing else can be compared.
        fit = fit.replace(made_here=True, stated=Stated(catch=fit.stated.catch))
    surveys = [_of_spawners(survey, slots) for survey in surveys]
    return Reading(assessments=(with_indices(ledger, fit, surveys),), unit="t")


def _of_spawners(survey: Survey, slots: Slots) -> Survey:
    """In a Lowestoft file an index without ages is one of spawning biomass."""
    if survey.ages.start >= 0:
        return survey
    mature = np.nan_to_num(slots["mat"]).mean(axis=(0, 1, 2, 3))
    return replace(survey, selectivity=mature)


def _objects(file: InputFile) -> Iterator[_Found]:
    check_size(file.name, len(file.raw), MAX_DIVISIBLE_BYTES)
    for name, value in read_objects(file.name, file.raw).items():
        yield from _within(_Found(file.name, (name,) if name else (), value))


def _within(whole: _Found) -> Iterator[_Found]:
    """The stocks and indices in a list, or in a slot as an FLom has one; or else the object."""
    value = whole.value
    parts: list[_Found] = []
    if not (whole.is_fit or flr.is_index(value) or len(whole.path) >= _DEEPEST):
        items = [(n or str(i), item) for i, (n, item) in enumerate(islice(value.items(), 500), 1)]
        items += [(n, value.attribute(n)) for n in ("fit", "stock", "sr") if value.attribute(n)]
        for name, item in () if set(_CLOSED) & set(value.classes) else items:
            parts += _within(_Found(whole.file, (*whole.path, " ".join(name.split())), item))
    yield from parts if any(p.is_fit or flr.is_index(p.value) for p in parts) else [whole]


def _chosen(contents: dict[InputFile, list[_Found]], pick: str | None) -> list[_Found]:
    """Each file's one fit, or the one that is picked of its several."""
    chosen, wanted = [], fold(pick or "")
    for file, found in contents.items():
        fits = [one for one in found if one.is_fit]
        named = [one for one in fits if one.name == pick] or [
            one for one in fits if wanted in map(fold, (one.name, one.title, *one.path[-1:]))
        ]
        names = [one.name for one in fits]
        if pick is not None and len(named) == 1:
            chosen += named
        elif (len(fits) < 2 and (pick is None or len(contents) > 1)) or wanted == ALL:
            chosen += fits
        elif pick is not None and not named:
            template = N_("{file} has no stock '{pick}'. It has: {names}.")
            raise InputError(template, file=file.name, pick=pick[:200], names=listed(names))
        else:
            template = N_(
                "{file} holds several stocks or fits: {names}. Say which to read (--pick NAME), "
                "or make a scenario of each (--pick all)."
            )
            question = ScenariosOrOneError(template, file=file.name, names=listed(names))
            question.options = (*names, ALL)
            raise question
    if len(chosen) > MAX_FITS:
        raise InputError("Give from 1 to {most} files.", most=MAX_FITS)
    return chosen


FORMAT = FileSetFormat(
    "SAM, FLR, Lowestoft",
    lambda file: _is_r(file) or lowestoft.is_lowestoft(file),
    read_ices,
    picks=True,
    repeats=True,
    fills_folder=True,
)
