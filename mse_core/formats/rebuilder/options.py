"""The switches in the second half of the rebuilding program's input file."""

from dataclasses import dataclass
from typing import Any

from mse_core.formats.admb import Numbers
from mse_core.formats.ledger import Unused
from mse_core.messages import N_, InputError
from mse_core.stock.note import remark, warning

_PROBABILITIES = {1: 0.5, 2: 0.6, 3: 0.7, 4: 0.8, 5: 0.9}
_AS_SPR = 3
# What later versions add, by its comment
KNOWN = {
    Unused.IDLE: (
        r"discount rate|projection type|calculate coefficients.*|number of replicates.*"
        r"|random number seed|yrs to define t ?target.*|year for probability of recovery"
        r"|use bisection.*|parameters of implementa\w* error|(48b )?b1target"
    ),
    Unused.MATTERS: r"sigma assessment error|pstar",
}
# Options of later versions that are not supported, each with the value at which it is off
_OFF_AT = {
    "truncate the series": 0,
    "set f to fmsy": 0,
    "maximum possible f": -1,
    "constrain catches by the abc": 2,
    "implementation error": 0,
    "fixed catch project": 0,
    "(48a )?special catch options": 0,
    "time varying weight": 0,
    "cv of implementation error": 0,
}


@dataclass(frozen=True)
class Options:
    """`terms` are fields of `RebuildingTerms`, and `defaults` are those of procedures.

    `split` is each fleet's part of the fishing mortality. `drawn` asks for a file of draws.
    """

    steepness: float
    recruitment_sd: float
    autocorrelation: float
    terms: dict[str, Any]
    defaults: dict[str, float]
    split: list[float]
    drawn: bool


def unsupported(source: Numbers, option: str) -> None:
    template = N_("{file}: the option '{option}' is not supported, and has no effect here.")
    source.ledger.explain(warning(template, file=source.file, option=option))


def _passed_over(source: Numbers, option: str, count: int = 1, usual: float = 0) -> None:
    if source.vector(option, count)[0] == usual:
        source.ledger.leave(Unused.IDLE, option)
    else:
        unsupported(source, option)


def idle(source: Numbers, *options: str) -> None:
    for option in options:
        source.vector(option, 1)
        source.ledger.leave(Unused.IDLE, option)


def read_options(source: Numbers, first_free: int, fleets: int, *, later: bool) -> Options:
    """`first_free` is the first year whose catch is not already set.

    Version 2.8 has a fixed order. `later` ones add and drop options, so their comments are used.
    """
    option = "Number of future recruitments to override"
    if overrides := source.whole(option, 0, 500):
        unsupported(source, option)
        source.table(option, overrides, 3, 2, 1)
    option = "Which probability to produce detailed results for"
    if (choice := source.whole(option, 1, 99)) not in _PROBABILITIES:
        unsupported(source, option)
    steepness, sd, autocorrelation = source.vector("Steepness sigma-R Auto-correlation", 3)
    (limit_spr,) = source.vector("Target SPR rate", 1)
    terms: dict[str, Any] = {"probability": _PROBABILITIES.get(choice, 0.5), "limit_spr": limit_spr}

    def move_to(name: str, pattern: str | None = None) -> str:
        if later:
            source.find(name, pattern)
        return name

    if not later:
        _passed_over(source, "Target SPR information", 2)
        idle(source, "Discount rate")
        _passed_over(source, "Truncate the series when 0.4B0 is reached")
        _passed_over(source, "Set F to FMSY once 0.4B0 is reached")
        idle(source, "Percentage of FMSY which defines Ftarget")
        _passed_over(source, "Maximum possible F for projection", usual=-1)
        _passed_over(source, "Conduct MacCall transition policy")
    recovery = source.whole(move_to("Definition of recovery", "defini?tion of recovery"), 1, 2)
    terms["recovery"] = "reached-by" if recovery == 2 else "above-in"
    if not later:
        _passed_over(source, "Results for 0.5 prob for various Ttargets", usual=1)
    cutoff, upper = source.vector(move_to("Definition of the 40-10 rule"), 2)
    drawn = False
    if not later:
        _passed_over(source, "Produce the risk-reward plots")
        _passed_over(source, "Calculate coefficients of variation")
        idle(source, "Number of replicates to use", "Random number seed")
        drawn = bool(source.vector("Conduct projections for multiple starting values", 1)[0])
        idle(source, "Number of parameter vectors")
    move_to("User-specific projection")
    terms["spr"] = _own_projection(source, first_free)
    move_to("Split of Fs")
    split = _split(source, fleets)
    if later:
        _account_for_later(source)
    else:
        _passed_over(source, "Time varying weight-at-age")
    if target := source.take(source.block("target depletion")[:1]):
        terms["target"] = target[0]
    defaults = {"forty-ten.cutoff": cutoff / 100, "forty-ten.upper": upper / 100}
    return Options(steepness, sd, autocorrelation, terms, defaults, split, drawn)


def _account_for_later(source: Numbers) -> None:
    for pattern, off in _OFF_AT.items():
        rows = source.block(pattern)[:1]
        if rows and rows[0].values[0] != off:
            source.take(rows)
            unsupported(source, rows[0].heading)
        else:
            source.leave(Unused.IDLE, rows)


def _own_projection(source: Numbers, first_free: int) -> float | None:
    """The plan's SPR, if the user's projection is one SPR from the first free year on."""
    wanted = source.next_row("User-specific projection").values[0]
    rows = []
    while (values := source.table("Catches and Fs", 1, 3)[0].values)[0] != -1:
        rows.append(values)
    if not wanted:
        source.ledger.leave(Unused.IDLE, "User-specific projection")
    elif len(rows) == 1 and rows[0][:2] == [first_free, _AS_SPR]:
        return rows[0][2]
    else:
        unsupported(source, "User-specific projection, other than at one SPR")
    return None


def _split(source: Numbers, fleets: int) -> list[float]:
    """That of the last year listed, which holds from then on."""
    name, splits = "Split of Fs", []
    while source.ahead and source.ahead[0].values[0] != -1:
        splits.append(source.vector(name, 1 + fleets)[1:])
    source.next_row(name)
    if fleets == 1:
        return [1]
    if not splits or min(splits[-1]) < 0 or not any(splits[-1]):
        raise InputError("{file} has no values for {name}.", file=source.file, name=name)
    if any(split != splits[-1] for split in splits):
        unsupported(source, "Split of Fs that changes by year")
    template = N_(
        "{file}: its {count} fleets are joined into one, with their fishing mortality split as "
        "{split}. Catches are those of all together."
    )
    shown = " : ".join(f"{part:g}" for part in splits[-1])
    source.ledger.explain(remark(template, file=source.file, count=fleets, split=shown))
    return splits[-1]
