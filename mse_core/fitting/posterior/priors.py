"""The priors for sampling a posterior: an Awatea file's own, and defaults for the rest."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mse_core.equations.priors import FLAT, Beta, Distribution, Lognormal, Normal
from mse_core.fitting.fit import NEUTRAL_DEPLETION
from mse_core.fitting.free import DraftStock, FreeFit
from mse_core.fitting.posterior.keys import CURVE, LOG_B0, MORTALITY, R0, STEEPNESS, Key
from mse_core.fitting.posterior.problem import ModelParameter
from mse_core.fitting.problem import SIZE_SD, size_for
from mse_core.formats.reading import Reading, StatedPrior
from mse_core.messages import N_, InputError
from mse_core.operating.dynamics import Dynamics
from mse_core.stock.note import Note, remark, warning

# Log-scale SDs of default priors: for a value that was given, and for M by a rule of thumb
GIVEN_SD = 0.2
_GUESSED_MORTALITY_SD = 0.4
# Of the age at full selectivity and of the log variance, as wide as those of the usual fit
_CURVE_SDS = (0.5, 1.5)
# The sum of a beta prior's shapes. At a mean of 0.7 it gives an SD of 0.15.
_STEEPNESS_WEIGHT = 8
# Default priors are cut off this many SDs out.
_REACH = 5
_SHAPES = {0: "uniform", 1: "normal", 2: "lognormal", 5: "beta"}
_AWATEA_CURVE = ("full", "male_shift", "log_left")
# Awatea counts fish in thousands.
_THOUSAND = 1000
# A right limb that takes less than this off the oldest age counts as flat.
_FLAT = 0.05


@dataclass(frozen=True, eq=False)
class PriorSource:
    """What priors are taken from. `fit` gives only starting values. Notes go to `notes`.

    `values` holds each field of the import form. `given` names those that are no defaults, and
    `typed` those that overrule the files.
    """

    reading: Reading
    values: dict[str, Any]
    given: set[str]
    typed: set[str]
    draft: DraftStock
    fit: FreeFit
    notes: list[Note]

    def parameters(self, sexes: tuple[str, ...]) -> dict[Key, ModelParameter]:
        """Size, steepness, M for each of the `sexes` and the gears' curves, each with its prior."""
        found = self._size(len(sexes)) | {STEEPNESS: self._steepness()} | self._mortality(sexes)
        for gear in self.draft.stock.gears:
            curve = self._curve(gear, len(sexes))
            found |= {(what, gear): one for what, one in zip(CURVE, curve, strict=False)}
        for name in ("initial_recruitment", "initial_harvest_rate"):
            if any(prior.phase > 0 for prior in self.reading.priors.get(name, ())):
                template = N_("The file estimates {name}, which is not estimated here.")
                self.notes.append(warning(template, name=name))
        if any(p.phase < 0 or p.shape != 1 for p in self.reading.priors.get("deviations", ())):
            template = N_("Recruitment varies here with a log-scale SD of {sd}, unlike the file's.")
            self.notes.append(warning(template, sd=self.values["recruitment_sd"]))
        return found

    def log_depletion(self) -> Normal | None:
        """The prior on log(B / B0) in the last year, if the person gave that depletion."""
        if (given := self.values.get("depletion")) is None:
            return None
        self._announce("depletion", given, GIVEN_SD)
        return Normal(math.log(given), GIVEN_SD)

    def log_q(self, label: str) -> ModelParameter | None:
        """The file's prior on the log catchability of the index of that name."""
        cpue = self.reading.column(label).fishery_dependent
        priors = self.reading.priors.get("cpue_log_q" if cpue else "survey_log_q", ())
        names = self._series(cpue=True) if cpue else self._gears("survey")
        if len(names) != len(priors) or label not in names:
            return None
        name = f"log q ({label})"
        return _stated(name, priors[names.index(label)], allowed=(0, 1))

    def _own(self, name: str) -> tuple[StatedPrior, ...]:
        """The file's priors, unless the person overruled or discarded its value."""
        kept = name in self.given and name not in self.typed
        return self.reading.priors.get(name, ()) if kept else ()

    def _size(self, sexes: int) -> dict[Key, ModelParameter]:
        stock, fitted = self.fit.stock, self.fit.scenario
        given = self.values.get("b0")
        if given is None and (priors := self.reading.priors.get("r0")):
            size = _stated("R0", priors[0], scale=_THOUSAND, allowed=(0, 1, 2), least=0)
            if size.prior:
                r0 = float(Dynamics.of(stock, fitted).r0[0])
                size = replace(size, start=float(np.clip(r0, size.low, 0.9 * size.high)))
            return {R0: size}
        # The form's B0 is of both sexes, and a two-sex model's is of females.
        median = (given or size_for(stock, fitted, NEUTRAL_DEPLETION)) / sexes
        sd, centre = GIVEN_SD if given else SIZE_SD, math.log(median)
        self._announce("b0", median, sd)
        reach = _REACH * SIZE_SD
        log_b0 = math.log(fitted.stock_recruit.b0 / sexes)
        start = float(np.clip(log_b0, centre - 3 * sd, centre + 3 * sd))
        return {LOG_B0: ModelParameter(start, Normal(centre, sd), centre - reach, centre + reach)}

    def _steepness(self) -> ModelParameter:
        if priors := self._own("steepness"):
            return _stated("steepness", priors[0], least=0.2, most=1)
        if (mean := self.values["steepness"]) > 0.99:
            return ModelParameter(mean)
        # A second shape under 1 would pile the prior up against a steepness of 1.
        beta = max(_STEEPNESS_WEIGHT * (1 - mean), 1)
        alpha = beta * mean / (1 - mean)
        sd = math.sqrt(mean * (1 - mean) / (alpha + beta + 1))
        template = N_("The prior on steepness is a beta with a mean of {mean} and an SD of {sd}.")
        self.notes.append(remark(template, mean=mean, sd=round(sd, 2)))
        return ModelParameter(mean, Beta(alpha, beta), 0.2, 1)

    def _mortality(self, sexes: tuple[str, ...]) -> dict[Key, ModelParameter]:
        if priors := self._own(MORTALITY):
            return {
                (MORTALITY, sex): _stated(MORTALITY, prior, least=1e-3, most=3)
                for sex, prior in zip(sexes, priors, strict=True)
            }
        median = self.values[MORTALITY]
        sd = GIVEN_SD if MORTALITY in self.given else _GUESSED_MORTALITY_SD
        self._announce(MORTALITY, median, sd)
        return {(MORTALITY, sex): _lognormal(median, sd, median, most=3) for sex in sexes}

    def _curve(self, gear: str, sexes: int) -> tuple[ModelParameter, ...]:
        """The priors of a gear's CURVE, or none for one that keeps the draft's selectivity."""
        stock, label = self.draft.stock, self.draft.labels[gear]
        main = max(stock.fleets.values(), key=lambda fleet: sum(fleet.landings)).gear
        if gear == main and "selectivity_50" in self.given:
            return ()
        for kind in ("fleet", "survey"):
            stated = self.reading.gears.get(label)
            if label in (names := self._gears(kind)) and stated and not stated.at_age:
                own = {
                    part: self.reading.priors[f"{kind}_{part}"][names.index(label)]
                    for part in (*_AWATEA_CURVE, "log_right")
                }
                self._check_flat(label, own["full"], own["log_right"])
                full, shift, left = (_stated(f"{p} ({label})", own[p]) for p in _AWATEA_CURVE)
                return full, shift if sexes > 1 else ModelParameter(0), left
        if gear not in self.draft.gears:
            return ()
        full_age, log_variance = half_gaussian(*self.draft.gears[gear])
        start_age, start_variance = half_gaussian(*self.fit.gear_ages[gear])
        template = N_("The prior on {gear} has it catch all fish from about age {age} on.")
        self.notes.append(remark(template, gear=label, age=round(full_age, 1)))
        age_sd, sd = _CURVE_SDS
        low, high = log_variance - _REACH * sd, log_variance + _REACH * sd
        start_variance = float(np.clip(start_variance, log_variance - sd, log_variance + sd))
        return (
            _lognormal(full_age, age_sd, start_age, most=stock.biology.max_age),
            ModelParameter(0),
            ModelParameter(start_variance, Normal(log_variance, sd), low, high),
        )

    def _check_flat(self, label: str, full: StatedPrior, log_right: StatedPrior) -> None:
        older = max(self.draft.stock.biology.max_age - full.start, 0)
        if log_right.phase > 0 or older**2 > _FLAT * math.exp(min(log_right.start, 50)):
            template = N_("The file lets old fish escape {gear}. Here it catches all of them.")
            self.notes.append(warning(template, gear=label))

    def _gears(self, kind: str) -> list[str]:
        """The names that go with the file's lines of priors for its fleets, or its surveys."""
        fleets, surveys = (
            len(self.reading.priors.get(f"{k}_full", ())) for k in ("fleet", "survey")
        )
        names = list(self.reading.gears)
        if kind == "fleet":
            return names[:fleets]
        # A survey that selects by length has no gear, and one without values has no column.
        lists = (names[fleets:], self._series(cpue=False))
        return next((listed for listed in lists if len(listed) == surveys), [])

    def _series(self, *, cpue: bool) -> list[str]:
        columns = self.reading.having("index", "ignore")
        return [c.name for c in columns if c.gear and c.fishery_dependent == cpue]

    def _announce(self, name: str, median: float, sd: float) -> None:
        template = N_("The prior on {name} has a median of {median} and a log-scale SD of {sd}.")
        self.notes.append(remark(template, name=name, median=float(median), sd=sd))


def half_gaussian(age_50: float, age_95: float) -> tuple[float, float]:
    """mu and log v of the curve (B.7) that passes through 50% and 95% at these ages."""
    half, most = (math.sqrt(-math.log(share)) for share in (0.5, 0.95))
    width = max(age_95 - age_50, 0.1) / (half - most)
    return age_50 + half * width, 2 * math.log(width)


def _lognormal(median: float, sd: float, start: float, most: float) -> ModelParameter:
    high = min(median * math.exp(_REACH * sd), most)
    low = min(median, high) * math.exp(-_REACH * sd)
    start = float(np.clip(start, 1.05 * low, 0.95 * high))
    return ModelParameter(start, Lognormal(median, sd), low, high)


def _stated(
    name: str,
    prior: StatedPrior,
    *,
    scale: float = 1,
    allowed: tuple[int, ...] = tuple(_SHAPES),
    least: float = -math.inf,
    most: float = math.inf,
) -> ModelParameter:
    """A line of Awatea's priors, within the range from `least` to `most` that the model allows."""
    if prior.phase < 0:
        return ModelParameter(scale * prior.start)
    if prior.shape not in allowed:
        raise InputError(
            "The prior on {name} is of type {shape}. Allowed: {allowed}.",
            name=name,
            shape=prior.shape,
            allowed=", ".join(f"{code} ({_SHAPES[code]})" for code in allowed),
        )
    shape = _SHAPES[prior.shape]
    positive = shape in ("lognormal", "beta")
    low = max(prior.low, least, 0 if positive else least)
    high = min(prior.high, most, 1 if shape == "beta" else most)
    if low >= high or (shape != "uniform" and prior.sd <= 0) or (positive and prior.mean <= 0):
        raise InputError(
            "The prior on {name} allows no value: its bounds are {low} and {high}, and its "
            "parameters {mean} and {sd}. Correct it in the file.",
            name=name,
            **prior.model_dump(include={"low", "high", "mean", "sd"}),
        )
    distributions: dict[str, Distribution] = {
        "uniform": FLAT,
        "normal": Normal(scale * prior.mean, scale * prior.sd),
        "lognormal": Lognormal(scale * prior.mean, prior.sd),
        "beta": Beta(prior.mean, prior.sd),
    }
    return ModelParameter(scale * prior.start, distributions[shape], scale * low, scale * high)
