"""Finds the columns that say how uncertain another is: its confidence bounds, and its errors."""

import re
from itertools import pairwise
from statistics import median
from typing import Literal, TypeAlias

import numpy as np

from mse_core.formats.tables.guess import Guess, ask, names
from mse_core.formats.tables.headings import ERROR, any_of, kind_of, read_heading, words
from mse_core.messages import N_

Side: TypeAlias = Literal["lower", "upper"]

_SIDES: dict[Side, re.Pattern[str]] = {
    "lower": any_of(
        r"low|lower|lo|lwr|lci|lcl|lbnd|min|minimum|inf|inferieure?|basse?|l(?= (80|9[05])\b)"
    ),
    "upper": any_of(
        r"high|higher|upper|hi|up|upp|upr|uci|ucl|ubnd|max|maximum|sup|superieure?|haute?"
        r"|u(?= (80|9[05])\b)"
    ),
}
# These are bounds only as a pair: alone, they are pounds or a longline.
_PAIRS = (("lb", "ub"), ("ll", "ul"), ("l", "u"))
_PERCENTILE = re.compile(
    r"\b(?:(?:q|p|x|pct|perc|quantile) )?(?:(0 025|0 05|0 1|025|0?2 5|0?5|10)|(0 975|0 95|0 9|975"
    r"|97 5|95|90))(?:th)?\b"
)
_INTERVAL = any_of(r"ci|cl|ic|bounds?|limite?s?|conf\w*|interval\w*|bornes?|80|9[059]|pct|de")
_COMPANION = any_of(
    r"var|variance|ci|ic|weights?|weighting|wt|n|samples?|tows|hauls|sets|stations|traits|log|ln"
    r"|resid\w*|smooth\w*|lissee?|change|anomal\w+"
)
_LARGEST_LOG_SD = 2
# Bounds that are known by their figures alone lie within this factor of each other.
_WIDEST = 25
_EVIDENCE = {"lower": N_("the lower bound of {other}"), "upper": N_("the upper bound of {other}")}


def find_bounds_and_companions(table: list[Guess]) -> None:
    """Tell the columns of one table that only describe another from the series themselves."""
    _find_named_bounds(table)
    _find_unnamed_bounds(table)
    _find_companions(table)


def _find_named_bounds(table: list[Guess]) -> None:
    """A heading such as "High seas catch" is no bound, so one must also have something to bound."""
    every = {word for guess in table for word in words(guess.text).split()}
    marked = {g: mark for g in table if (mark := _mark(g.text, every))}
    plain = [guess for guess in table if guess not in marked and guess.heading.kind != "error"]
    for guess, (side, rest, sure) in marked.items():
        near = _by_distance(guess, plain, table)
        facing = [g for g, mark in marked.items() if mark[0] != side and mark[1] == rest]
        # Of two pairs under the same headings, a lower bound goes with the upper one after it.
        opposite = _by_distance(guess, facing, table, ahead=side == "lower")[:1]
        beyond = [g for g in near if _beyond(guess, g, side)]
        inside = [g for g in beyond if all(_beyond(o, g, marked[o][0]) for o in opposite)]
        same = [g for g in near if words(g.text).split() == rest]
        named = same or [g for g in near if set(rest) <= set(words(g.text).split())]
        base = next((g for g in (*inside, *beyond) if g in named), None)
        # "Index 5" and "Index 95" are no percentiles of "Index 50".
        if not sure and not (base and opposite and (same or not re.search(r"\d", base.text))):
            continue
        if base := base or next(iter(same), None):
            _bind(guess, side, base)
        else:
            _settle_unmatched(guess, side, rest, opposite, inside)


def _by_distance(
    guess: Guess, others: list[Guess], table: list[Guess], *, ahead: bool = False
) -> list[Guess]:
    place = table.index(guess) + (0.1 if ahead else -0.1)
    return sorted(others, key=lambda other: abs(table.index(other) - place))


def _settle_unmatched(
    guess: Guess, side: Side, rest: list[str], opposite: list[Guess], inside: list[Guess]
) -> None:
    """A heading with a bound's word, but not that of another column: "Survey upper slope"."""
    interval = _INTERVAL.search(words(guess.text).replace(" de ", " "))
    followed = [g for g in inside if g.role == guess.role and _in_step(guess, g)]
    if followed and (opposite or interval):
        _bind(guess, side, followed[0])
    elif interval or guess.role not in ("catch", "index", "unsure"):
        if interval or opposite or not rest or kind_of(" ".join(rest)):
            guess.decide("ignore", N_("a bound, by its heading"))
    elif guess.role != "unsure" and (followed or any(_beyond(guess, g, side) for g in opposite)):
        doubted = [guess, *(g for g in opposite if g.role == guess.role)]
        doubt = N_("{columns} may be bounds, and not series")
        ask(doubted, guess.role, doubt, columns=names(doubted))


def _in_step(first: Guess, second: Guess) -> bool:
    """Whether the two rise and fall together from year to year."""
    shared = [(v, second.values.get(year, 0)) for year, v in sorted(first.values.items())]
    positive = [pair for pair in shared if min(pair) > 0]
    if len(positive) < 5:
        return False
    steps = np.diff(np.log(positive).T)
    return bool(steps.std(axis=1).min() > 1e-9 and np.corrcoef(steps)[0, 1] > 0.7)


def _find_companions(table: list[Guess]) -> None:
    """Beside "Survey", "Survey tows" and "log Survey" are about that index, and not new ones."""
    indices = {guess: set(words(guess.text).split()) for guess in table if guess.role == "index"}
    for guess, own in indices.items():
        for base, shared in indices.items():
            if shared < own and _COMPANION.search(" ".join(sorted(own - shared))):
                guess.decide("ignore", N_("it describes {other}"), other=base.name)
                template = N_("{file}: {column} seems to describe {other}, so it is left out.")
                guess.tell(template, other=base.name)
                break


def _mark(text: str, every: set[str]) -> tuple[Side, list[str], bool] | None:
    """The side, the words that are left, and whether the heading alone says that it is a bound."""
    own, sides = words(text), dict(_SIDES)
    for pair in _PAIRS:
        if set(pair) <= every and set(pair) & set(own.split()):
            sides = {"lower": any_of(pair[0]), "upper": any_of(pair[1])}
    for side, pattern in sides.items():
        if pattern.search(own):
            return side, _INTERVAL.sub("", pattern.sub("", own)).split(), sides == _SIDES
    if found := _PERCENTILE.search(own):
        rest = _INTERVAL.sub("", _PERCENTILE.sub("", own)).split()
        return "lower" if found[1] else "upper", rest, False
    return None


def _beyond(bound: Guess, base: Guess, side: Side) -> bool:
    """Whether it lies on that side of the base, and near it, in nearly all years."""
    pairs = [(v, base.values[y]) for y, v in bound.values.items() if base.values.get(y, 0) > 0]
    if not pairs:
        return False
    right = sum(v <= middle if side == "lower" else v >= middle for v, middle in pairs)
    ratio = median(v / middle for v, middle in pairs)
    return right >= 0.9 * len(pairs) and (ratio <= 0 or 1 / _WIDEST < ratio < _WIDEST)


def _bind(bound: Guess, side: Side, base: Guess) -> None:
    bound.decide(side if base.indexable else "ignore", _EVIDENCE[side], other=base.name)
    bound.set(of=base.name if base.indexable else None)
    text = words(bound.text)
    stated = any(pattern.search(text) for pattern in _SIDES.values())
    if level := re.search(r"\b(80|9[059])\b", text) if stated else None:
        bound.set(level=int(level[0]) / 100)
    elif not stated and (found := _PERCENTILE.search(text)) and found[2]:
        tail = float("0." + found[2].removeprefix("0 ").replace(" ", ""))
        bound.set(level=round(2 * tail - 1, 2))


def _find_unnamed_bounds(table: list[Guess]) -> None:
    """Two columns that enclose a third in every year, and move with it from year to year."""
    free = [g for g in table if (g.indexable or g.role == "catch") and len(g.values) >= 5]
    for first, second in [*pairwise(free), *zip(free, free[2:], strict=False)]:
        low, high = sorted((first, second), key=lambda g: sum(g.values.values()))
        for middle in free:
            three = [low, middle, high]
            if middle in (low, high) or not all(g.indexable or g.role == "catch" for g in three):
                continue
            if (even := _encloses(three)) is not None:
                _settle_enclosed(three, even=even)


def _encloses(three: list[Guess]) -> bool | None:
    """None if they do not look like bounds; True if they lie evenly, on a plain or a log scale."""
    years = sorted(y for y, value in three[0].column.values.items() if value > 0)
    if len(years) < 5 or any(len(g.column.values) > len(three[1].column.values) for g in three):
        return None
    rows = [[guess.column.values.get(year, 0) for year in years] for guess in three]
    if not all(a < b < c for a, b, c in zip(*rows, strict=True)):
        return None
    low, middle, high = figures = np.array(rows)
    steps = np.diff(np.log(figures))
    if np.median(high / low) > _WIDEST or steps.std(axis=1).min() < 1e-9:
        return None
    together = np.corrcoef(steps)[1, [0, 2]].min()
    plain = (high - middle) / (middle - low)
    logs = np.log(high / middle) / np.log(middle / low)
    exactly = any(np.all(abs(ratio - 1) < 0.03) for ratio in (plain, logs))
    if exactly or (np.mean((plain > 0.8) & (logs < 1.25)) >= 0.9 and together > 0.7):
        return True
    # Exact multiples of one series are the same index in other units, and do no harm.
    return False if together > 0.9 and np.log(high / low).std() > 0.01 else None


def _settle_enclosed(three: list[Guess], *, even: bool) -> None:
    low, middle, high = three
    doubt = N_("{low} and {high} may be the bounds of {other}")
    said = {"low": low.name, "high": high.name, "other": middle.name}
    if low.role == "catch" or high.role == "catch":
        # Fleets with fixed shares look the same, but each has a name of its own.
        fleet = middle.heading.fleet
        alike = fleet < low.heading.fleet & high.heading.fleet or (even and not fleet)
        if middle.role == "catch" and alike:
            ask(three, "catch", doubt, **said)
    elif even and _named_apart(three):
        # Exact multiples of one index do no harm.
        ratios = [high.values[year] / value for year, value in low.values.items() if value > 0]
        if max(ratios) > 1.02 * min(ratios):
            ask(three, "index", doubt, **said)
    elif even:
        _bind(low, "lower", middle)
        _bind(high, "upper", middle)
        template = N_(
            "{file}: {columns} lie evenly around {other} in every year, so they are taken for "
            "its bounds, and not for indices."
        )
        low.tell(template, columns=names([low, high]), other=middle.name)
    elif "index" in (low.role, high.role):
        ask(three, "index", doubt, **said)


def _named_apart(three: list[Guess]) -> bool:
    """Whether each is an index with a name of its own, and not the middle one's and more."""
    low, middle, high = (set(words(guess.text).split()) for guess in three)
    return all(guess.role == "index" for guess in three) and not middle <= low & high


def pair_errors(guesses: list[Guess]) -> None:
    """Tie each column of errors to its index, and tell a CV from an error in the index's unit."""
    series = [g for g in guesses if g.heading.kind != "error" and g.role not in ("error", *_SIDES)]
    for before, guess in pairwise([None, *guesses]):
        if guess is None or guess.role != "error":
            continue
        base, evidence = _base_of(guess, before, series)
        if base is None and _may_be_a_fleet(guess, series):
            doubt = N_("{column} may be an error, or the catch of a place")
            ask([guess], "catch", doubt, column=guess.name)
        elif base is None:
            guess.decide("ignore", N_("an error, but of no one index"))
            guess.tell(N_("{file}: {column} looks like an error, but not that of any one index."))
        elif not base.indexable:
            guess.decide("ignore", N_("the error of {other}, which is no index"), other=base.name)
        else:
            absolute = "cv" not in words(guess.text).split() and _too_large_for_a_cv(guess)
            guess.decide("absolute-error" if absolute else "error", evidence, other=base.name)
            guess.set(of=base.name)


def _may_be_a_fleet(error: Guess, series: list[Guess]) -> bool:
    """As "Catch SE" beside "Catch NW", with amounts that no CV could be."""
    rest = read_heading(ERROR.sub("", words(error.text)))
    known = any(g.role == "catch" and g.heading.fleet == rest.fleet for g in series)
    return rest.kind == "catch" and _too_large_for_a_cv(error) and not known


def _too_large_for_a_cv(error: Guess) -> bool:
    return median(error.values.values() or [0]) > _LARGEST_LOG_SD


def _base_of(error: Guess, before: Guess | None, series: list[Guess]) -> tuple[Guess | None, str]:
    """The series that it is the error of, by the strongest evidence that points to just one."""
    rest = [
        w for w in ERROR.sub("", words(error.text)).split() if w not in ("log", "of", "de", "du")
    ]
    own = {guess: words(guess.text).split() for guess in series}
    by_name = N_("the error of {other}, by its heading")
    rules = [
        ([g for g in series if g.text == error.text], by_name),
        ([g for g in series if own[g] == rest], by_name),
        ([g for g in series if set(own[g]) == set(rest)], by_name),
        ([g for g in series if rest and set(rest) <= set(own[g]) and g.indexable], by_name),
    ]
    if kind_of(" ".join(rest)) in (None, "index"):
        beside = [g for g in series if g is before and g.column.file == error.column.file]
        beside = [g for g in beside if g.indexable or not rest]
        indices = [g for g in series if g.role == "index"]
        rules.append((beside, N_("the error of {other}, which it follows")))
        rules.append((indices, N_("the error of {other}, the only index")))
    for found, evidence in rules:
        # A fleet's catch and its catch rate often share a heading.
        found = [g for g in found if g.role == "index"] or found
        found = [g for g in found if g.column.file == error.column.file] or found
        if len(found) == 1:
            return found[0], evidence
    return None, ""
