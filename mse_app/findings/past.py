"""What a stock's history, a person's own data and the years since then show."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures.projected_range import is_simulated
from mse_app.findings.words import amount, amounts, percent
from mse_app.grid_words import is_cell
from mse_app.i18n import _
from mse_core.advice.reality_check import RealityCheck
from mse_core.fitting.diagnostics import SeriesFit
from mse_core.formats.reading import Reading
from mse_core.operating.model import OperatingModel
from mse_core.stock.description import Stock


def stock_now(models: Sequence[OperatingModel]) -> str:
    stock = models[0].stock
    sizes = amounts(stock, (float(model.depletion[-1]) for model in models), "unfished")
    sentence = _("In {year} the stock was {size}", year=stock.last_year, size=sizes)
    critical = [model.scenario.name for model in models if model.critical_today]
    if not critical:
        return sentence
    names = ", ".join(critical)
    if any(is_cell(model.scenario) for model in models):
        names = _("{count} of {all} scenarios", count=len(critical), all=len(models))
    return _("{size}, and Critical in {names}", size=sentence, names=names)


def landings(stock: Stock) -> str:
    totals = stock.landings.sum(axis=(1, 2))
    peak = int(totals.argmax())
    most, last = (amount(stock, totals[row], "stock") for row in (peak, -1))
    if stock.counts_discards:
        return _(
            "Landings and dead discards peaked at {most} in {peak}, and were {last} in {year}",
            most=most,
            peak=stock.years[peak],
            last=last,
            year=stock.last_year,
        )
    if most == last:
        return _(
            "Landings have never been above the {catch} of {year}", catch=last, year=stock.last_year
        )
    return _(
        "Landings peaked at {most} in {peak}, and were {last} in {year}",
        most=most,
        peak=stock.years[peak],
        last=last,
        year=stock.last_year,
    )


def survey(stock: Stock) -> str:
    """Of the index that rules read, where it has a real past."""
    name = stock.management.survey
    index = stock.indices[name]
    seen = {y: value for y, value in zip(stock.years, index.values, strict=True) if value}
    if is_simulated(stock, name) or len(seen) < 2:
        return ""
    last, peak = max(seen), max(seen, key=seen.__getitem__)
    if not round(100 * (gap := 1 - seen[last] / seen[peak])):
        return _("{name}: at its highest in {year}", name=_(index.label), year=last)
    return _(
        "{name}: {share} lower in {year} than at its peak in {peak}",
        name=_(index.label),
        share=percent(gap),
        year=last,
        peak=peak,
    )


def years_read(reading: Reading) -> str:
    catches, indices = (
        sorted(year for column in reading.having(role) for year in column.values | column.amended)
        for role in ("catch", "index")
    )
    if not (catches and indices):
        return ""
    return _(
        "Catches were read for {catches}, and indices for {indices}",
        catches=f"{catches[0]}–{catches[-1]}",
        indices=f"{indices[0]}–{indices[-1]}",
    )


def misfit(fits: Sequence[SeriesFit]) -> str:
    """The median miss of the index that the model follows least well."""
    misses = {
        fit.label: float(np.median(np.abs(np.divide(fit.expected, fit.observed) - 1)))
        for fit in fits
        if fit.kind == "index"
    }
    if not misses:
        return ""
    label = max(misses, key=misses.__getitem__)
    return _(
        "The model typically misses {name} by {share}", name=_(label), share=percent(misses[label])
    )


def largest_gap(stock: Stock, check: RealityCheck) -> str:
    """Between a later observation and the median that was projected for it."""
    values = check.together.comparisons
    if not all(one.median > 0 for one in values):
        return ""
    far = max(values, key=lambda one: abs(one.observed / one.median - 1))
    gap = far.observed / far.median - 1
    facts = {"name": _(stock.indices[far.series].label), "year": far.year, "share": percent(gap)}
    if gap < 0:
        return _("Largest gap: {name} in {year}, {share} below the median", **facts)
    return _("Largest gap: {name} in {year}, {share} above the median", **facts)


def scenarios_borne_out(check: RealityCheck) -> str:
    names = [name for name, found in check.scenarios.items() if not found.outside]
    if len(check.scenarios) == 1:
        return ""
    if not names:
        return _("No scenario's range holds every observation")
    if len(names) == len(check.scenarios):
        return _("Every scenario's range holds every observation")
    return _("Every observation is in range only in {names}", names=", ".join(names))
