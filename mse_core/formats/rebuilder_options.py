"""The switches in the second half of the rebuilding program's input file."""

from dataclasses import dataclass
from typing import Any

from mse_core.formats.admb import Numbers
from mse_core.messages import N_
from mse_core.stock.note import Note, remark, warning

_PROBABILITIES = {1: 0.5, 2: 0.6, 3: 0.7, 4: 0.8, 5: 0.9}
_AS_SPR = 3


@dataclass(frozen=True)
class Options:
    """`terms` are fields of `RebuildingTerms`, and `defaults` are those of procedures."""

    steepness: float
    recruitment_sd: float
    autocorrelation: float
    terms: dict[str, Any]
    defaults: dict[str, float]
    draws_file: str


def unsupported(file: str, option: str) -> Note:
    template = N_("{file}: the option '{option}' is not supported, and has no effect here.")
    return warning(template, file=file, option=option)


def read_options(source: Numbers, first_free: int, draws_file: str, notes: list[Note]) -> Options:
    """`first_free` is the first year whose catch is not already set."""

    def passed_over(option: str, count: int = 1, usual: float = 0) -> None:
        if source.vector(option, count)[0] != usual:
            notes.append(unsupported(source.file, option))

    option = "Number of future recruitments to override"
    if overrides := source.whole(option, 0, 500):
        notes.append(unsupported(source.file, option))
        source.table(option, overrides, 3, 2, 1)
    option = "Which probability to produce detailed results for"
    if (choice := source.whole(option, 1, 99)) not in _PROBABILITIES:
        notes.append(unsupported(source.file, option))
    steepness, sd, autocorrelation = source.vector("Steepness sigma-R Auto-correlation", 3)
    (limit_spr,) = source.vector("Target SPR rate", 1)
    passed_over("Target SPR information", 2)
    source.vector("Discount rate", 1)
    passed_over("Truncate the series when 0.4B0 is reached")
    passed_over("Set F to FMSY once 0.4B0 is reached")
    source.vector("Percentage of FMSY which defines Ftarget", 1)
    source.vector("Maximum possible F for projection", 1)
    passed_over("Conduct MacCall transition policy")
    reached_by = source.whole("Definition of recovery", 1, 2) == 2
    passed_over("Results for 0.5 prob for various Ttargets", usual=1)
    cutoff, upper = source.vector("Definition of the 40-10 rule", 2)
    passed_over("Produce the risk-reward plots")
    passed_over("Calculate coefficients of variation")
    source.vector("Number of replicates to use", 1)
    source.vector("Random number seed", 1)
    (drawn,) = source.vector("Conduct projections for multiple starting values", 1)
    source.vector("Number of parameter vectors", 1)
    spr = _own_projection(source, first_free, notes)
    _until_minus_one(source, "Split of Fs", 2)
    passed_over("Time varying weight-at-age")
    template = N_(
        "{file}: not used are the maximum possible F, the Ftarget, the discount rate, the numbers "
        "of simulations and replicates, and the seed."
    )
    notes.append(remark(template, file=source.file))
    return Options(
        steepness,
        sd,
        autocorrelation,
        terms={
            "recovery": "reached-by" if reached_by else "above-in",
            "probability": _PROBABILITIES.get(choice, 0.5),
            "spr": spr,
            "limit_spr": limit_spr,
        },
        defaults={"forty-ten.cutoff": cutoff / 100, "forty-ten.upper": upper / 100},
        draws_file=(draws_file or "?") if drawn else "",
    )


def _own_projection(source: Numbers, first_free: int, notes: list[Note]) -> float | None:
    """The plan's SPR, if the user's projection is one SPR from the first free year on."""
    wanted = source.next_row("User-specific projection").values[0]
    rows = _until_minus_one(source, "Catches and Fs", 3)
    if not wanted:
        return None
    if len(rows) == 1 and rows[0][:2] == [first_free, _AS_SPR]:
        return rows[0][2]
    notes.append(unsupported(source.file, "User-specific projection, other than at one SPR"))
    return None


def _until_minus_one(source: Numbers, name: str, width: int) -> list[list[float]]:
    rows = []
    while (values := source.table(name, 1, width)[0].values)[0] != -1:
        rows.append(values)
    return rows
