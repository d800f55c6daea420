"""Sablefish with other data, for rules that read the data and fit nothing."""

import warnings

import mse_core


def with_data(*surveys, catch=1000, sds=(0.22, 0.21), **lengths):
    """Each survey's values end in the last year. The first is the one that rules read."""
    stock = mse_core.load_stock("sablefish-2006")
    indices = dict(stock.indices)
    for name, values, sd in zip(("survey_cpue", "trap_cpue"), surveys, sds, strict=False):
        indices[name] = indices[name].replace(values=_ending(stock, values), sd=sd)
    catches = catch if isinstance(catch, list) else [catch]
    fleets = {
        name: fleet.replace(
            landings=[*fleet.landings[: -len(catches)], *(c * (not i) for c in catches)]
        )
        for i, (name, fleet) in enumerate(stock.fleets.items())
    }
    stock = stock.replace(indices=indices, fleets=fleets)
    if not lengths:
        return stock
    # Sablefish's gears select by length, so the lengths given are scaled to its own L-infinity.
    growth = stock.biology.growth.replace(rate=lengths["rate"])
    scale = growth.asymptotic_length / lengths.get("greatest", growth.asymptotic_length)
    means = [scale * mean for mean in lengths["means"]]
    record = {"values": _ending(stock, means), "first_capture": scale * lengths["first"]}
    return stock.replace(
        format=2,
        biology=stock.biology.replace(growth=growth),
        lengths=stock.lengths.replace(**record),
    )


def _ending(stock, values):
    return [None] * (len(stock.years) - len(values)) + list(values)


def quietly(function, *arguments, **settings):
    with warnings.catch_warnings(action="ignore", category=mse_core.AdviceWarning):
        return function(*arguments, **settings)


def assess(stock, procedure):
    return quietly(mse_core.assess, stock, procedure)


def run_of(stock, procedure, scenario=None, replicates=3, years=12):
    stock = stock if isinstance(stock, mse_core.Stock) else mse_core.load_stock(stock)
    settings = {"replicates": replicates, "years": years}
    scenarios = scenario or stock.scenarios[0].name
    [run] = quietly(
        mse_core.evaluate, stock, procedure, scenarios=scenarios, **settings
    ).runs.values()
    return run
