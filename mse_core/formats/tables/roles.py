"""Works out which column is which, from headings, file names and the figures themselves.

Each column keeps the evidence for its role. Where that is too weak to go on and the answer would
change the result, the role is "unsure", and the person is asked.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

from mse_core.formats.reading import ERROR_ROLES, Column, Reading
from mse_core.formats.tables.catches import settle_catches
from mse_core.formats.tables.guess import Guess, ask
from mse_core.formats.tables.headings import (
    Heading,
    is_catch_rate,
    is_survey,
    kind_of,
    read_heading,
    role_in_title,
    words,
)
from mse_core.formats.tables.spread import find_bounds_and_companions, pair_errors
from mse_core.messages import N_

# The name of a file or sheet, and the columns of its table
TitledColumns: TypeAlias = tuple[str, list[Column]]

_BY_TITLE = N_("the name of its file or sheet says so")
_UNKNOWN = N_("its heading does not say what it is")


def guess_roles(tables: Sequence[TitledColumns]) -> Reading:
    """Columns with roles and unique names, from each table's title and columns."""
    grouped = [
        [Guess(c, c.name, title, read_heading(c.name)) for c in own] for title, own in tables
    ]
    guesses = [guess for table in grouped for guess in table]
    hints = {guess: role_in_title(guess.title) for guess in guesses}
    # Whatever has its error in a file of errors, as in JABBA, is a series: even "SE" or "low".
    with_errors = {guess.text for guess in guesses if hints[guess] == "error"}
    paired = {g for g in guesses if g.text in with_errors and hints[g] in ("index", "error")}
    for guess in paired:
        if hints[guess] == "index":
            guess.heading = replace(guess.heading, kind=None)
    for table in filter(None, grouped):
        _read_headings(table)
    _name_uniquely(guesses)
    for table in grouped:
        find_bounds_and_companions([guess for guess in table if guess not in paired])
    settle_catches(guesses)
    _settle_candidates(guesses)
    pair_errors(guesses)
    columns = tuple(guess.column for guess in guesses)
    return Reading(columns=columns, notes=tuple(note for c in columns for note in c.notes))


def _read_headings(table: list[Guess]) -> None:
    title = table[0].title
    hint, kinds = role_in_title(title), {guess.heading.kind for guess in table}
    # A file that is named for its catches may still hold an index, and the other way round.
    if "catch" in kinds and (hint == "error" or kinds & {"index", "output", "result"}):
        hint = None
    assessed = bool(kinds & {"output", "result"}) and hint is None
    headed = any(not guess.text.startswith("#") for guess in table)
    for guess in table:
        if hint and guess.heading.coded and guess.text.isalpha() and len(guess.text) < 4:
            guess.heading = Heading(None, fleet=frozenset([guess.text]), unit=guess.heading.unit)
        kind = guess.heading.kind
        guess.set(fishery_dependent=is_catch_rate(guess.text))
        fleet = hint == "catch" and "catch" not in kinds and is_survey(guess.text)
        if not guess.values and not (guess.column.fault and kind):
            guess.decide("ignore", N_("it has no values"))
        elif kind is None and _numbers_rows(guess):
            guess.decide("ignore", N_("it numbers the rows"))
        elif kind == "length":
            guess.decide(kind, N_("its heading says so"))
        elif kind is None and kind_of(title) == "length" and not kinds & {"catch", "length"}:
            guess.decide("length", _BY_TITLE)
        elif kind == "other" or (kind == "result" and hint != "error"):
            guess.decide("ignore", N_("neither a catch nor an index, by its heading"))
            _follow_description(guess)
        elif hint == "error" or (kind == "index" and fleet):
            guess.decide(hint or "error", _BY_TITLE)
        elif hint == "catch" and guess.text.upper() in ("SE", "SD") and len(table) > 2:
            doubt = N_("{column} may be an error, or the catch of a place")
            ask([guess], "catch", doubt, column=guess.text)
        elif kind == "output":
            _offer_output(guess, surveyed=hint == "index" and "biomass" not in words(title))
        elif kind in ("catch", "index", "error"):
            guess.decide(kind, N_("its heading says so"))
            guess.set(modelled=assessed and words(guess.text) in ("biomass", "biomasse"))
        elif hint and not (headed and guess.text.startswith("#")):
            guess.decide(hint, _BY_TITLE)
            # In landings.csv a fleet's column is its landings, but "Total" may be any total.
            if guess.heading.fleet and not guess.heading.part:
                guess.heading = replace(guess.heading, part=read_heading(title).part)
        elif guess.heading.total and not guess.heading.fleet and _beside_catch(guess, table):
            guess.decide("catch", N_("a total beside catches"))
        elif len(set(guess.values.values())) == 1 and len(guess.values) > 1:
            guess.decide("ignore", N_("it is the same in every year"))
        else:
            guess.decide("ignore", _UNKNOWN)
            guess.set(could_be="index")


def _beside_catch(guess: Guess, table: list[Guess]) -> bool:
    place = table.index(guess)
    neighbour = table[place - 1] if place else table[min(1, len(table) - 1)]
    return neighbour.heading.kind == "catch"


def _numbers_rows(guess: Guess) -> bool:
    steps = {abs(b - a) for a, b in pairwise(guess.values.values())}
    return steps == {1} and bool(re.fullmatch(r"x?|\d|no?|rows?|unnamed 0", words(guess.text)))


def _follow_description(guess: Guess) -> None:
    """ICES's custom series are named in other columns."""
    if about := guess.column.about:
        guess.decide("ignore", N_("the file describes it as '{about}'"), about=about)
        if kind_of(about) == "index":
            guess.set(could_be="index")


def _offer_output(guess: Guess, *, surveyed: bool) -> None:
    about = guess.column.about
    if is_survey(about) or is_catch_rate(about) or re.search(r"\b(index|indice)", words(about)):
        guess.decide("index", N_("the file describes it as '{about}'"), about=about)
    elif surveyed:
        guess.decide("index", _BY_TITLE)
    else:
        guess.decide("ignore", N_("an assessment's output, not a survey"))
        guess.set(could_be="index", modelled=True)


def _settle_candidates(guesses: list[Guess]) -> None:
    """Columns that could be an index, but whose headings do not say that they are."""
    offered = [g for g in guesses if g.role == "ignore" and g.column.could_be]
    roles = {guess.column.could_be if guess.role == "unsure" else guess.role for guess in guesses}
    assessed = any(g.heading.kind == "result" and g.values for g in guesses)
    alone = len(offered) == 1 and not (assessed and offered[0].heading.kind)
    if alone and "catch" in roles and "index" not in roles:
        offered[0].decide("index", N_("it is the only other column"))
        template = N_("{file}: {column} is taken for the index, as it is the only other column.")
        offered[0].tell(template)
        return
    for guess in offered:
        if guess.heading.kind is None:
            guess.tell(
                N_("{file}: the heading {column} does not say whether it is a catch or an index.")
            )
        elif guess.column.modelled and "index" in roles:
            template = N_("{file}: {column} looks like an assessment's output, so it is left out.")
            guess.tell(template)


def _name_uniquely(guesses: list[Guess]) -> None:
    """An index keeps its heading. The errors under the same heading get the file's name too."""
    taken: set[str] = set()
    for guess in sorted(guesses, key=lambda guess: guess.role in ERROR_ROLES):
        name, count = guess.text, 1
        while name.casefold() in taken:
            name = f"{guess.text} ({guess.column.file}{f', {count}' if count > 1 else ''})"
            count += 1
        taken.add(name.casefold())
        guess.set(name=name)
