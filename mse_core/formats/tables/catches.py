"""Which catches add up to the removals: each fish is counted once, or the person is asked."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from mse_core.formats.tables.guess import Guess, ask, names
from mse_core.formats.tables.headings import GEAR, METHOD, Part, any_of, read_heading, words
from mse_core.messages import N_
from mse_core.names import year_spans
from mse_core.stock.note import remark, warning

# Gaps between two series, as shares of the first: rounding, and two versions of one catch
_EXACT, _CLOSE = 0.005, 0.05
# A total may fall a little short of a part, as when a model estimates it.
_LEAST_TOTAL = 0.9
_SIDE_FISHERY = any_of(r"recreati\w+|sport\w*|subsistence|foreign|etrangere?s?|research|survey|by")
_VERSION = any_of(
    r"revised|original|old|new|previous|updated|corrected|adjusted|reconstructed|assessment|fao"
    r"|revisee?s?|corrigee?s?|ancien\w*"
)
_MAY_INCLUDE = N_("{total} may or may not include {parts}")
_TOO_SMALL = N_("{total} should include {parts}, but is smaller")
_ONE_FLEET = N_("{file}: {column} is taken for one fleet's catch, and is added to: {parts}.")
_SAME = N_("{columns} may be versions of one catch")


def settle_catches(guesses: list[Guess]) -> None:
    """First within each fleet, then totals over fleets, by their headings and by their figures."""
    catches = [g for g in guesses if g.role == "catch" and g.values]
    fleets: dict[frozenset[str], list[Guess]] = defaultdict(list)
    for guess in catches:
        if len({other.column.file for other in catches}) > 1:
            _qualify_by_title(guess)
        fleets[guess.heading.fleet].append(guess)
    lists_landings = any(g.heading.part in ("landings", "official") for g in guesses)
    for own in fleets.values():
        _settle_fleet(own, lists_landings=lists_landings)
    for guess in sorted(catches, key=lambda g: -len(g.heading.fleet)):
        if guess.role == "catch":
            _settle_total(guess, _counted(catches))
    for guess in catches:
        if guess.role == "catch":
            _settle_by_figures(guess, _counted(catches))
    _doubt_versions(_counted(catches))
    used = _counted(catches)
    if len({g.heading.unit for g in used} - {""}) > 1:
        ask(used, "catch", N_("{columns} seem to be in different units"), columns=names(used))
    for guess in used:
        if guess.heading.unit == "fish":
            guess.tell(N_("{file}: {column} seems to count fish, but is taken for a weight."))
        guess.set(minor=_part(guess) in ("discards", "logged", "extra") and len(used) > 1)


def _doubt_versions(counted: list[Guess]) -> None:
    """Two fleets seldom catch nearly the same every year, as two accounts of one catch do."""
    for first, second in combinations(counted, 2):
        said = " ".join(first.heading.fleet | second.heading.fleet)
        gap = _gap(first, [second])
        close = len(counted) == 2 and 0 < gap <= _CLOSE and not _in_proportion(first, second)
        if not GEAR.search(said) and (close or (_VERSION.search(said) and gap < 0.5)):
            ask([first, second], "catch", _SAME, columns=names([first, second]))


def _in_proportion(first: Guess, second: Guess) -> bool:
    """As when one catch was shared out between fleets."""
    ratios = [second.values.get(year, 0) / value for year, value in first.values.items() if value]
    return max(ratios) - min(ratios) <= _EXACT


def _counted(guesses: Sequence[Guess]) -> list[Guess]:
    return [guess for guess in guesses if guess.role == "catch"]


def _part(guess: Guess) -> Part:
    return guess.heading.part or "whole"


def _qualify_by_title(guess: Guess) -> None:
    """In trawl.csv, a plain "catch" is the trawl's; in total.csv, it is the total."""
    if not guess.heading.fleet:
        title = read_heading(guess.title)
        fleet = title.fleet if GEAR.search(" ".join(title.fleet)) else frozenset()
        total = guess.heading.total or title.total
        guess.heading = replace(guess.heading, fleet=fleet, total=total)


def _sum(parts: Sequence[Guess]) -> dict[int, float]:
    found: dict[int, float] = defaultdict(float)
    for part in parts:
        for year, value in part.values.items():
            found[year] += value
    return dict(found)


def _gap(total: Guess, parts: Sequence[Guess]) -> float:
    """How far the parts are from the total over its years, as a share of it."""
    summed, own = _sum(parts), total.values
    size = sum(map(abs, own.values()))
    return sum(abs(v - summed.get(year, 0)) for year, v in own.items()) / size if size else 1


def _holds(total: Guess, parts: Sequence[Guess]) -> bool:
    """Whether the total is large enough to include the parts, in the years that have both."""
    summed, own = _sum(parts), total.values
    years = [year for year in summed if own.get(year)]
    return sum(own[year] for year in years) >= _LEAST_TOTAL * sum(summed[year] for year in years)


def _settle_fleet(own: list[Guess], *, lists_landings: bool) -> None:
    """One fleet's catch, landings, discards and so on."""
    for guess in own:
        if not any(guess.values.values()) and any(any(g.values.values()) for g in own):
            guess.decide("ignore", N_("it is 0 in every year"))
        elif guess.heading.unit == "fish" and any(g.heading.unit != "fish" for g in own):
            guess.decide("ignore", N_("it counts fish, and their weight is given too"))
    for first, second in combinations(own, 2):
        if first.role == second.role == "catch" and _part(first) == _part(second) != "extra":
            _settle_twins(first, second)
    if any(guess.role == "unsure" for guess in own):
        return

    def having(*parts: Part) -> list[Guess]:
        return [guess for guess in _counted(own) if _part(guess) in parts]

    if (official := having("official")) and (landed := having("landings")):
        for extra in having("extra"):
            if _gap(landed[0], [*official, extra]) <= _EXACT < _gap(landed[0], official):
                _leave_in(landed[0], [extra])
    better = having("whole", "landings")
    for guess in official if better else ():
        guess.decide("ignore", N_("another version of {other}"), other=better[-1].name)
        if not having("whole"):
            guess.tell(N_("{file}: {other} is used, and not {column}."), other=better[-1].name)
    if (discards := having("discards")) and not having("whole"):
        template = N_("{file}: {column} is taken to be included in {other}, and is left out.")
        for guess in having("logged"):
            _leave_in(discards[0], [guess])
            guess.tell(template, other=discards[0].name)

    wholes = having("whole")
    parts = [guess for guess in _counted(own) if guess not in wholes]
    if not wholes:
        _apply_corrections(having("landings", "official"), having("extra"))
    elif parts:
        total, landed = wholes[0], having("landings")
        # "Catches" is ICES's heading for the total. A plain "catch" often means what was landed.
        stated = total.heading.total or lists_landings or words(total.text) == "catches"
        fits = all(_holds(total, [part]) for part in parts)
        if len(wholes) == 1 and fits and (landed or stated):
            _take_total(total, parts)
        elif fits or landed or total.heading.total:
            doubt = _MAY_INCLUDE if fits else _TOO_SMALL
            ask([*wholes, *parts], "catch", doubt, total=names(wholes), parts=names(parts))
    elif official:
        wholes[0].tell(N_("{file}: {column} is used, and not {other}."), other=names(official))


def _settle_twins(first: Guess, second: Guess) -> None:
    """Two columns whose headings mean the same."""
    shared = first.values.keys() & second.values.keys()
    ratios = [second.values[year] / first.values[year] for year in shared if first.values[year]]
    steady = ratios and max(ratios) <= (1 + _CLOSE) * min(ratios)
    converted = steady and first.heading.unit != second.heading.unit
    same = bool(shared) and all(first.values[year] == second.values[year] for year in shared)
    elsewhere = first.column.file != second.column.file
    drop, keep = sorted(
        (first, second),
        key=lambda g: ("best" in g.text, g.heading.total, g.heading.unit == "t", len(g.values)),
    )
    if same and (elsewhere or first.text != second.text):
        _leave_in(keep, [drop], N_("it repeats {total}"))
        _fill(keep, [drop])
        template = N_("{file}: {column} repeats a catch in {other}, so it is left out.")
        drop.tell(template, other=keep.column.file)
    elif converted or "best" in keep.text:
        drop.decide("ignore", N_("another version of {other}"), other=keep.name)
    elif keep.heading.total and not drop.heading.total and _holds(keep, [drop]):
        _take_total(keep, [drop])
    elif not shared or (words(first.text) == words(second.text) and _gap(first, [second]) > _CLOSE):
        if shared:
            template = N_("{file}: {column} is added to {other}, as the catch of another fleet.")
            second.tell(template, other=f"{first.name} ({first.column.file})")
    else:
        ask([first, second], "catch", _SAME, columns=names([first, second]))


def _apply_corrections(landed: list[Guess], extras: list[Guess]) -> None:
    """Unallocated removals can be negative, which no fleet's catch can."""
    signed = [guess for guess in extras if min(guess.values.values()) < 0]
    if landed and signed:
        summed = _sum([landed[0], *signed])
        template = N_("{other} is negative in places, so it is added to {column} as a correction.")
        landed[0].set(
            amended={year: summed[year] for year in landed[0].values},
            amendment=warning(template, column=landed[0].name, other=names(signed)),
        )
        _leave_in(landed[0], signed)


def _leave_in(total: Guess, parts: Sequence[Guess], evidence: str = N_("part of {total}")) -> None:
    for part in parts:
        part.decide("ignore", evidence, total=total.name)
        part.set(of=total.name)


def _fill(total: Guess, parts: Sequence[Guess]) -> None:
    """Years in which the total is blank or 0 get the sum of its parts, if something was landed."""
    main = _sum([p for p in parts if _part(p) in ("whole", "landings")])
    summed, own = _sum(parts), total.values
    if blank := [y for y, landed in main.items() if y not in own or (landed and not own[y])]:
        template = N_("{column} gives no catch for {years}, so those years come from: {parts}.")
        amended = total.column.amended | {year: summed[year] for year in blank}
        note = warning(template, column=total.name, years=year_spans(amended), parts=names(parts))
        total.set(amended=amended, amendment=note)


def _take_total(total: Guess, parts: Sequence[Guess]) -> None:
    adds_up = _gap(total, parts) <= _EXACT
    template = N_("{file}: {column} is taken for the total catch, so these are not added: {parts}.")
    if not adds_up:
        template = N_(
            "{file}: {column} is taken for the total catch. These do not add up to it, and are "
            "left out: {parts}."
        )
    total.tell(template, warn=not adds_up, parts=names(parts))
    total.set(evidence=remark(N_("the total, which includes {parts}"), parts=names(parts)))
    _fill(total, parts)
    _leave_in(total, parts)


def _take_parts(total: Guess, parts: Sequence[Guess]) -> None:
    """Fleets that add up to their total say more than it does, unless they have gaps."""
    if any(len(p.values) <= max(p.values) - min(p.values) for p in parts):
        _take_total(total, parts)
        return
    total.decide("ignore", N_("the sum of {parts}"), parts=names(parts))
    total.set(notes=())
    template = N_("{file}: {column} is the sum of the other catches, so it is left out.")
    total.tell(template, warn=False)
    for part in parts:
        part.set(of=total.name)


def _settle_total(total: Guess, counted: list[Guess]) -> None:
    """A catch that names no fleet, or is called a total, beside those of fleets."""
    fleet, called = total.heading.fleet, total.heading.total
    if fleet and not called:
        return
    within = [g for g in counted if g.heading.fleet > fleet]
    # "Total north" may be the total of the other columns, or just the north's.
    if unrelated := bool(not within and fleet and not GEAR.search(" ".join(fleet))):
        within = [g for g in counted if not g.heading.total]
    kinds = {"whole": None, "official": ("landings", "official"), "landings": ("landings",)}
    kind = kinds.get(_part(total), (_part(total),))
    parts = [g for g in within if kind is None or _part(g) in kind]
    if not parts and _part(total) in ("landings", "official"):
        parts = [g for g in within if _part(g) == "whole"]
    if not parts:
        return
    gap, holds = _gap(total, parts), _holds(total, parts)
    of_landings = _part(total) == "whole" and all(_part(g) != "whole" for g in parts)
    aside = all(_SIDE_FISHERY.search(" ".join(g.heading.fleet)) for g in parts)
    doubt = {"total": total.name, "parts": names(parts)}
    if gap <= _EXACT and (called or len(parts) > 1):
        _take_parts(total, parts)
    elif unrelated and gap > _CLOSE:
        if holds:
            ask([total, *parts], "catch", _MAY_INCLUDE, **doubt)
    elif called and not all(_holds(total, [part]) for part in parts):
        ask([total, *parts], "catch", _TOO_SMALL, **doubt)
    elif called or (len(parts) > 1 and (gap <= _CLOSE or (holds and of_landings and not aside))):
        _take_total(total, parts)
    elif not aside and all(_holds(total, [part]) for part in parts):
        ask([total, *parts], "catch", _MAY_INCLUDE, **doubt)
    else:
        total.tell(_ONE_FLEET, parts=names(parts))


def _settle_by_figures(total: Guess, counted: list[Guess]) -> None:
    """A total under any heading: of all the others, or of the columns on one side of it."""
    others = [guess for guess in counted if guess is not total]
    if len(others) == 1 and others[0].values == total.values and total is counted[0]:
        total.tell(N_("{file}: {column} equals the other catch. Both are counted."))
    if len(others) < 2 or len(set(total.values.values())) < 2:
        return
    place, size = counted.index(total), sum(total.values.values())
    runs = [others]
    for side in (counted[:place][::-1], counted[place + 1 :]):
        reached = 0.0
        for count, guess in enumerate(side, 1):
            reached += sum(guess.values.values())
            if count > 1 and abs(reached - size) <= _EXACT * size:
                runs.append(side[:count])
    if parts := next((run for run in runs if _gap(total, run) <= _EXACT), None):
        # Fleets with fixed shares of 50%, 30% and 20% add up too, but trawls include no pots.
        if METHOD.search(" ".join(total.heading.fleet)) and all(
            _in_proportion(total, part) and not total.heading.fleet <= part.heading.fleet
            for part in parts
        ):
            total.tell(_ONE_FLEET, parts=names(parts))
        else:
            _take_parts(total, parts)
    elif _gap(total, others) <= _CLOSE and not GEAR.search(words(total.text)):
        ask(counted, "catch", _MAY_INCLUDE, total=total.name, parts=names(others))
