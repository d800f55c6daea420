"""A fit of SAM, the state-space assessment model, as R saves it."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit

from mse_core.equations.recruitment import CurveName
from mse_core.formats.assessment import Assessment, StockRecruit
from mse_core.formats.ices.surveys import Survey, with_indices
from mse_core.formats.ices.tables import (
    ASSUMED_UNITS,
    MAX_AGES,
    MAX_YEARS,
    filled,
    moved,
    shares,
    span,
    unless_all,
)
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.r.value import RValue
from mse_core.formats.scaled_curve import FAR, ScaledCurve
from mse_core.messages import N_
from mse_core.names import year_spans
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.packed import pack, unpack
from mse_core.stock.replay import FleetAtAge, YearlySchedules
from mse_core.stock.stated import Stated

# Kinds of fleet
_CATCH, _AT_AGE, _TOTALS, _SUMMED_CATCH = 0, 2, 3, 7
# What an index of totals counts
_SPAWNERS, _FISHABLE, _BIOMASS, _NUMBERS = 0, 2, 5, 6
_CURVES: dict[float, CurveName] = {1: "ricker", 2: "beverton-holt", 61: "hockey-stick"}
# Inputs that a fit may smooth: the switch, the estimates, and the way back from their scale
_SMOOTHED: dict[str, tuple[str, str, Callable[[Array], Array]]] = {
    "stockMeanWeight": ("stockWeightModel", "logSW", np.exp),
    "catchMeanWeight": ("catchWeightModel", "logCW", np.exp),
    "natMor": ("mortalityModel", "logNM", np.exp),
    "propMat": ("matureModel", "logitMO", expit),
}
_CENTRE = "logNMeanAssumption"
_MOST_FLEETS = 100
_NOT_NEEDED = ("plsd", "obj", "low", "hig")


def is_sam(value: RValue) -> bool:
    """Whether it is one fit."""
    return "sam" in value.classes and bool(value["pl"])


def read_sam(ledger: Ledger, fit: RValue) -> Assessment:
    """The history runs to the last year with catch data."""
    for name, _ in fit.items():
        if name not in ("pl", "data", "conf", "sdrep", "opt", "rep"):
            ledger.leave(Unused.OUTPUT if name in _NOT_NEEDED else Unused.UNKNOWN, name)
    sam = _Sam(ledger, fit)
    spawning, spawning_sd = sam.reported("logssb")
    found = Assessment(
        file=ledger.file,
        program="SAM",
        first_year=sam.history.start,
        first_age=sam.ages.start,
        plus_group=fit["conf"]["maxAgePlusGroup"].number(1) == 1,
        numbers=pack(sam.numbers[: len(sam.history), np.newaxis]),
        following=sam.following(),
        past=sam.schedules(),
        size_sd=spawning_sd,
        f_ages=(int(ends[0]), int(ends[1])) if len(ends := sam.finite("fbarRange")) == 2 else None,
        stated=Stated(
            spawning=spawning, recruits=sam.reported("logR")[0], catch=sam.reported("logCatch")[0]
        ),
    )
    found = found.replace(curve=sam.curve(found), folded=sam.has_seasons())
    sam.announce()
    return with_indices(ledger, found, sam.surveys(found))


class _Sam:
    def __init__(self, ledger: Ledger, fit: RValue) -> None:
        self.ledger, self.fit = ledger, fit
        self.data, self.conf, self.estimates = fit["data"], fit["conf"], fit["pl"]
        self.years = span(ledger, "data$years", self.data["years"].numbers().ravel(), MAX_YEARS)
        logs = self._states("logN")
        labels = self.conf["minAge"].number() + np.arange(logs.shape[1])
        self.ages = span(ledger, "conf$minAge", labels, MAX_AGES)
        self.numbers = np.exp(logs)
        self.kinds = self.data["fleetTypes"].numbers().ravel()[:_MOST_FLEETS]
        self.fishing_fleets = np.flatnonzero(self.kinds == _CATCH).tolist()
        names = self.data.attribute("fleetNames").texts() + [""] * len(self.kinds)
        self.names = [" ".join(names[i].split()) or f"#{i + 1}" for i in range(len(self.kinds))]
        # Year, fleet from 1 and age. The earliest versions call it `obs`.
        places, logs = (
            (self.data["aux"] or self.data["obs"]).numbers(),
            self.data["logobs"].numbers(),
        )
        if places.ndim != 2 or places.shape[1] < 3 or logs.shape != places.shape[:1]:
            raise ledger.lacking("data$aux")
        rows = np.column_stack([places[:, :3], logs])
        self.observed = rows[(np.abs(rows) < 1e4).all(axis=1) & (np.abs(logs) < 50)]
        catching = np.flatnonzero(np.isin(self.kinds, (_CATCH, _SUMMED_CATCH))) + 1
        caught = self.observed[np.isin(self.observed[:, 1], catching), 0]
        if not self.fishing_fleets or not (caught := caught[np.isin(caught, self.years)]).size:
            raise ledger.lacking("data$logobs")
        self.history = range(self.years.start, int(caught.max()) + 1)

    def _states(self, name: str) -> Array:
        """As [year, state]."""
        logs = self.estimates[name].numbers()
        if logs.ndim != 2 or logs.shape[1] != len(self.years) or not (logs < 34).all():
            raise self.ledger.lacking(f"pl${name}")
        return logs.T

    def finite(self, name: str) -> Array:
        """The usable numbers of a setting."""
        numbers = self.conf[name].numbers().ravel()
        return numbers[np.abs(numbers) < 1e6]

    def table(self, name: str, fleet: int = 0, default: float | None = None) -> Array:
        """An input as [year, 1, age]. `fleet` counts only the fleets that fish."""
        given = self.data[name]
        values, rows = given.numbers(), given.labels(0)
        switch, estimates, undo = _SMOOTHED.get(name, ("", "", np.exp))
        if self.conf[switch].number(0) > 0:
            values = undo(np.minimum(self.estimates[estimates].numbers(), 30))
        if not given and default is not None:
            return np.full((len(self.history), 1, len(self.ages)), default, float)
        if values.ndim == 3:
            values = values[:, :, min(fleet, values.shape[2] - 1)]
        if values.ndim != 2 or values.shape[1] > len(self.ages):
            raise self.ledger.lacking(f"data${name}")
        first = span(self.ledger, name, rows, MAX_YEARS).start if rows else self.years.start
        values = moved(values, range(first, first + len(values)), self.history)
        if values.shape[1] < len(self.ages):
            own = span(self.ledger, name, given.labels(1)[: values.shape[1]], MAX_AGES)
            values = moved(values[:, : len(own)], own, self.ages, axis=1)
        return values[:, np.newaxis]

    def fishing(self, fleet: int) -> Array:
        """Its F as [year, 1, age]. A key gives each age's state from 0, or -1 for no fishing."""
        rates, keys = np.exp(self._states("logF")), self.conf["keyLogFsta"].numbers()
        fits = keys.ndim == 2 and len(keys) > fleet and keys.shape[1] == len(self.ages)
        if not fits or not np.isin(keys[fleet], np.arange(-1, rates.shape[1])).all():
            raise self.ledger.lacking("conf$keyLogFsta")
        chosen: Array = rates[: len(self.history), keys[fleet].astype(int)] * (keys[fleet] >= 0)
        return chosen[:, np.newaxis]

    def schedules(self) -> YearlySchedules:
        ledger, fleets, early = self.ledger, [], []
        for place, fleet in enumerate(self.fishing_fleets):
            rates = self.fishing(fleet)
            weight = filled(ledger, "catchMeanWeight", self.table("catchMeanWeight", place), rates)
            kept = shares(ledger, "landFrac", self.table("landFrac", place, 1), 0)
            kept_weight = filled(
                ledger, "landMeanWeight", self.table("landMeanWeight", place, 0), 0
            )
            landed = np.where(kept_weight > 0, ratio(kept * kept_weight, weight), kept).clip(0, 1)
            landed = np.where(kept < 1, landed, 1)
            early.append(rates * shares(ledger, "propF", self.table("propF", place, 0), 0))
            name = self.names[fleet] if len(self.fishing_fleets) > 1 else N_("Fishery")
            share = unless_all(1, np.where(rates > 0, landed, 1))
            fleets.append(
                FleetAtAge(name=name, fishing=pack(rates), weight=pack(weight), landed=share)
            )
        total = np.sum([self.fishing(fleet) for fleet in self.fishing_fleets], axis=0)
        mature = shares(ledger, "propMat", self.table("propMat"))
        weight = filled(ledger, "stockMeanWeight", self.table("stockMeanWeight"), mature)
        natural = shares(ledger, "propM", self.table("propM", 0, 0), 0)
        return YearlySchedules(
            mortality=pack(filled(ledger, "natMor", self.table("natMor"))),
            weight=pack(weight),
            spawning_output=pack(mature * weight),
            natural_before_spawning=unless_all(0, natural),
            fishing_before_spawning=unless_all(0, ratio(np.sum(early, axis=0), total)),
            fleets=tuple(fleets),
        )

    def following(self) -> str | None:
        """Recruits that no survey has seen are only the model's guess."""
        if (year := self.history.stop) not in self.years:
            return None
        numbers = self.numbers[len(self.history)].copy()
        numbers[0] *= ((self.observed[:, 0] == year) & (self.observed[:, 2] == self.ages[0])).any()
        return pack(numbers.reshape(1, 1, -1))

    def reported(self, name: str) -> tuple[tuple[float, ...], float | None]:
        """A series that the fit reports on the log scale, and its SD in the last year."""
        report, count = self.fit["sdrep"], len(self.history)
        own = np.array(report["value"].attribute("names").texts(), str) == name
        logs, errors = report["value"].numbers(), report["sd"].numbers()
        if logs.shape != own.shape or own.sum() < count or not (logs[own][:count] < 40).all():
            return (), None
        sd = errors[own][count - 1] if errors.shape == own.shape else math.nan
        return tuple(np.exp(logs[own][:count]).tolist()), float(sd) if 0 <= sd <= 3 else None

    def _process_sd(self) -> Array:
        """Of log numbers, by age."""
        logs, keys = self.estimates["logSdLogN"].numbers().ravel(), self.finite("keyVarLogN")
        if not keys.size or not np.isin(keys, np.arange(len(logs))).all():
            return np.zeros(1)
        return np.array(np.exp(np.nan_to_num(logs[keys.astype(int)], nan=-30).clip(-30, 3)))

    def curve(self, found: Assessment) -> StockRecruit | None:
        """SAM's curves give the median of recruits, unless `logNMeanAssumption` says otherwise."""
        if not (code := self.conf["stockRecruitmentModelCode"].number(0)):
            return None
        logs = self.estimates["rec_pars"].numbers().ravel()[:2]
        if len(logs) < 2:
            logs = np.array([self.estimates[f"rec_log{n}"].number() for n in "ab"])
        name, sd = _CURVES.get(code), float(self._process_sd()[0])
        if name and sd <= 3 and (np.abs(logs) < 100).all():
            a, b = np.exp(logs).tolist()
            a *= math.exp(sd**2 * {1: 0, 2: 1.5}.get(int(self.conf[_CENTRE].number(0)), 0.5))
            terms = {"ricker": (a / b / math.e, 1 / b), "beverton-holt": (a / b / 2, 1 / b)}
            shape = ScaledCurve(name, *terms.get(name, (a, b)))
            curve = shape.anchored(found.unfished_per_recruit(), sd)
            if curve and shape.scale <= FAR * found.spawning.max():
                return curve
        template = N_(
            "{file}: its own model of recruitment (code {code}) has no counterpart here, or gives "
            "no unfished size that the data bear on. It is left out."
        )
        self.ledger.warn(template, code=f"{code:g}")
        return None

    def has_seasons(self) -> bool:
        starts, ends = (
            self.data[f"sampleTimes{end}"].numbers().ravel() for end in ("Start", "End")
        )
        partly = any(
            starts[fleet] > 0 or ends[fleet] < 1
            for fleet in self.fishing_fleets
            if fleet < min(len(starts), len(ends))
        )
        if seasonal := partly or len(self.finite("seasonTimes")) > 2:
            template = N_(
                "{file} fishes in seasons. Here each year's F is spread over the whole year, "
                "which changes the catch that it takes."
            )
            self.ledger.warn(template)
        return seasonal

    def announce(self) -> None:
        ledger = self.ledger
        ledger.remark(ASSUMED_UNITS)
        if self.fit["opt"]["convergence"].number(1) or not self.fit["sdrep"]["pdHess"].number(1):
            ledger.warn(N_("{file}: SAM does not report that this fit converged."))
        if self.conf["noScaledYears"].number(0) > 0:
            template = N_(
                "{file}: the fit rescales the reported catches of {years}. The history has the "
                "fit's catches, in those years as in all others."
            )
            ledger.remark(template, years=year_spans(map(int, self.finite("keyScaledYears"))))
        if (survival := self._process_sd()[1:]).size:
            template = N_(
                "{file}: SAM lets survival vary by chance, with a log-scale SD of up to {sd}. The "
                "history keeps that. The futures do not, so their range is narrower."
            )
            sd = float(survival.max())
            (ledger.warn if sd >= 0.2 else ledger.remark)(template, sd=sd)
        if (self.finite("keyQpow") >= 0).any():
            ledger.leave(Unused.MATTERS, "keyQpow")
        if self.conf["recruitmentAutocorrelation"].number(0):
            ledger.leave(Unused.MATTERS, "recruitmentAutocorrelation")

    def surveys(self, found: Assessment) -> list[Survey]:
        surveys = []
        for fleet, kind in enumerate(self.kinds):
            if kind in (_AT_AGE, _TOTALS) and (survey := self._survey(fleet, found)):
                surveys.append(survey)
            elif kind not in (_CATCH, _SUMMED_CATCH):
                self.ledger.leave(Unused.MATTERS, self.names[fleet])
        return surveys

    def _survey(self, fleet: int, found: Assessment) -> Survey | None:
        def own(setting: RValue) -> float:
            return float(np.r_[setting.numbers().ravel()[fleet:], np.nan][0])

        rows = self.observed[self.observed[:, 1] == fleet + 1]
        totals, counted = self.kinds[fleet] == _TOTALS, own(self.conf["keyBiomassTreat"])
        rows = rows[np.isin(rows[:, 0], self.years) & (totals | np.isin(rows[:, 2], self.ages))]
        recent = found.future
        selectivities = {
            _SPAWNERS: ratio(unpack(recent.spawning_output), unpack(recent.weight))[0, 0],
            _FISHABLE: recent.fishing[0, 0],
            **dict.fromkeys((_BIOMASS, _NUMBERS), np.ones(len(self.ages))),
        }
        if not len(rows) or (totals and counted not in selectivities):
            return None
        places = rows[:, 2].astype(int) * (not totals)
        ages = range(places.min(), places.max() + 1)
        values = np.full((len(self.years), len(ages)), np.nan)
        values[rows[:, 0].astype(int) - self.years.start, places - ages.start] = np.exp(rows[:, 3])
        times = [own(self.data[f"sampleTimes{end}"]) for end in ("", "Start", "End")]
        known = [time for time in times if 0 <= time <= 1]
        covariances = [matrix.numbers() for _, matrix in self.fit["rep"]["obsCov"].items()]
        return Survey(
            self.names[fleet],
            self.years,
            ages,
            values,
            timing=sum(known) / max(len(known), 1),
            plus_group=own(self.conf["maxAgePlusGroup"]) == 1,
            selectivity=selectivities[int(counted)] if totals else None,
            in_numbers=bool(totals and counted == _NUMBERS),
            covariance=covariances[fleet] if fleet < len(covariances) else None,
        )
