"""A made-up stock with known numbers, saved as SAM, FLR and the Lowestoft format would save it."""

import numpy as np

from mse_core.formats.r.writer import Tagged, rds_bytes, s4

YEARS, AGES = range(1991, 2021), range(1, 7)
ONES = np.ones((len(YEARS) + 1, len(AGES)))
# Tables are [year, age], and run a year past the catches.
M = ONES * [0.5, 0.35, 0.25, 0.2, 0.2, 0.2]
MATURE = ONES * [0, 0.3, 0.8, 1, 1, 1]
WEIGHT = np.outer(np.linspace(1.1, 0.9, len(ONES)), [0.1, 0.4, 0.9, 1.4, 1.9, 2.5])
CATCH_WEIGHT = 1.2 * WEIGHT
F = np.outer(0.5 - 0.35 * np.cos(np.linspace(0, 5.5, len(ONES))), [0.1, 0.6, 1, 1, 1, 1])
KEPT = ONES * [0.2, 0.7, 1, 1, 1, 1]
EARLY_M, EARLY_F = 0.25, 0.1
CATCHABILITY, TIMING = np.array([0.002, 0.005, 0.01, 0.01]), 0.5


def _numbers():
    rng = np.random.default_rng(5)
    rows = [9000 * np.exp(-np.r_[0, (M + F)[0, :-1].cumsum()])]
    for year in range(len(YEARS)):
        alive = rows[-1] * np.exp(-M[year] - F[year])
        spawners = spawning(rows[-1], year)
        recruits = 12_000 * spawners / (2500 + spawners) * rng.lognormal(0, 0.3)
        rows.append(np.r_[recruits, alive[:-2], alive[-2:].sum()])
    return np.array(rows), rng.lognormal(0, 0.2, (len(ONES), 1))


def spawning(numbers, year=slice(None)):
    return (numbers * (MATURE * WEIGHT * np.exp(-EARLY_M * M - EARLY_F * F))[year]).sum(axis=-1)


N, SURVEY_ERROR = _numbers()
CAUGHT = N * F / (F + M) * (1 - np.exp(-F - M))
CATCH, SPAWNING = (CAUGHT * CATCH_WEIGHT).sum(axis=1)[:-1], spawning(N)[:-1]
SURVEY = (N * np.exp(-TIMING * (F + M)))[:, :4] * CATCHABILITY * SURVEY_ERROR


def _labels(values):
    return tuple(map(str, values))


def quant(table, units, by="age", ages=AGES, sexes=("unique",)):
    """`table` is [year, age], or has FLR's own six dimensions."""
    if table.ndim == 2:
        table = table[: len(YEARS)].T.reshape(table.shape[1], -1, 1, 1, 1, 1)
    names = {by: _labels(ages), "year": _labels(range(1991, 1991 + table.shape[1])), "unit": sexes}
    names |= {
        n: _labels(range(table.shape[i])) for i, n in enumerate(("season", "area", "iter"), 3)
    }
    return Tagged(table.astype(float), {"dimnames": names, "units": units, "class": "FLQuant"})


def named(**numbers):
    return Tagged(np.array(list(numbers.values()), float), {"names": tuple(numbers)})


def flstock(change=lambda _name, array: array, **slots):
    """`change` alters the six-dimensional array of each slot by age."""
    tables = {
        "stock.n": (N, "1000"),
        "stock.wt": (WEIGHT, "kg"),
        "m": (M, "m"),
        "mat": (MATURE, ""),
        "harvest": (F, "f"),
        "m.spwn": (EARLY_M * ONES, ""),
        "harvest.spwn": (EARLY_F * ONES, ""),
        "catch.n": (CAUGHT, "1000"),
        "landings.n": (KEPT * CAUGHT, "1000"),
        "discards.n": ((1 - KEPT) * CAUGHT, "1000"),
        **dict.fromkeys(("catch.wt", "landings.wt", "discards.wt"), (CATCH_WEIGHT, "kg")),
    }
    sexes = slots.pop("sexes", ("unique",))
    own = {
        name: quant(change(name, quant(table, unit).value), unit, sexes=sexes)
        for name, (table, unit) in tables.items()
    }
    limits = named(min=1, max=6, plusgroup=6, minfbar=3, maxfbar=5)
    return s4("FLStock", "FLCore", **own | {"range": limits, "name": "Toy whiting"} | slots)


def flindex():
    index = quant(SURVEY, "NA", ages=range(1, 5))
    return s4("FLIndex", "FLCore", index=index, name="Trawl", range=named(startf=0.4, endf=0.6))


def sam_fit(fleets=1, **changes):
    """With several `fleets`, each takes an equal share of F. `changes` add to its lists."""
    years = [*YEARS, 2021]

    def matrix(table, by_fleet=False):
        names = [_labels(years[: len(table)]), _labels(AGES)]
        table = np.dstack([table] * fleets) if by_fleet and fleets > 1 else table
        return Tagged(table, {"dimnames": names})

    seen = [(f + 1, CAUGHT[:-1] / fleets) for f in range(fleets)] + [(fleets + 1, SURVEY)]
    rows = np.array(
        [(1991 + y, fleet, 1 + a, v) for fleet, t in seen for (y, a), v in np.ndenumerate(t)]
    )
    keys = [[3 * fleet + min(age, 2) for age in range(6)] for fleet in range(fleets)]
    reported = {"logssb": spawning(N), "logR": N[:, 0], "logCatch": CATCH}
    names = tuple(name for name, series in reported.items() for _ in series)
    fit = {
        "pl": {
            "logN": np.log(N.T),
            "logF": np.log(np.tile(F[:, :3], fleets).T / fleets),
            "logSdLogN": np.log([0.3, 0.05]),
        },
        "data": {
            "years": np.array(years),
            "fleetTypes": np.array([0] * fleets + [2]),
            "sampleTimes": np.array([0] * fleets + [TIMING]),
            "aux": rows[:, :3],
            "logobs": np.log(rows[:, 3]),
            "propMat": matrix(MATURE),
            "stockMeanWeight": matrix(WEIGHT),
            "natMor": matrix(M),
            "propM": matrix(EARLY_M * ONES),
            "propF": matrix(EARLY_F * ONES, True),
            "catchMeanWeight": matrix(CATCH_WEIGHT[:-1], True),
            "landMeanWeight": matrix(CATCH_WEIGHT[:-1], True),
            "landFrac": matrix(KEPT[:-1], True),
        },
        "conf": {
            "minAge": 1,
            "maxAgePlusGroup": 1,
            "keyLogFsta": np.array([*keys, [-1] * 6]),
            "keyVarLogN": np.array([0, 1, 1, 1, 1, 1]),
            "fbarRange": np.array([3, 5]),
        },
        "sdrep": {
            "value": Tagged(np.log(np.concatenate([*reported.values()])), {"names": names}),
            "sd": np.full(len(names), 0.15),
        },
        "opt": {"convergence": 0},
    }
    fit |= {part: fit.get(part, {}) | more for part, more in changes.items()}
    fit["data"] = Tagged(fit["data"], {"fleetNames": (*"ABC"[:fleets], "Trawl")})
    return Tagged(fit, {"class": "sam"})


def rds(value, name="toy.rds"):
    return name, rds_bytes(value)


def lowestoft_table(table, code=2, layout=1, title="Toy whiting"):
    rows = [" ".join(f"{value:.6f}" for value in row) for row in table]
    return "\n".join([title, f"1 {code}", "1991 2020", "1 6", str(layout), *rows, ""])


def lowestoft_files():
    """Under SAM's names, in each of the layouts."""
    rows = [" ".join(f"{value:.6f}" for value in [2, *2 * row, 99]) for row in SURVEY[:-1]]
    return {
        "cn.dat": lowestoft_table(CAUGHT[:-1]),
        "cw.dat": lowestoft_table(CATCH_WEIGHT[:-1]),
        "sw.dat": lowestoft_table(WEIGHT[:-1]),
        "nm.dat": lowestoft_table(M[:1], layout=2),
        "mo.dat": lowestoft_table(MATURE[:1], layout=2),
        "pm.dat": lowestoft_table([[EARLY_M]], layout=3),
        "total.dat": lowestoft_table(CATCH[:, np.newaxis], code=24, layout=5),
        "survey.dat": "\n".join(["Toy", "101", "Trawl", "1991 2020", "1 1 0.4 0.6", "1 4", *rows]),
    }
