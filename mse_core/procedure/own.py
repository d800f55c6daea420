"""Lets a scientist turn a plain function into a kind of procedure, with sliders."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from mse_core.assessment.estimate import Estimate, Estimator
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.messages import InputError, check_range, unknown
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import CATCH_AGE, KINDS, PRODUCTION, RHO, U_REF
from mse_core.procedure.limits import LIMITS

Model: TypeAlias = Literal["production", "catch-age"]
Rule = TypeVar("Rule", bound=Callable[..., Any])

BUILT_IN = frozenset(KINDS)
# Each model, with the settings that its fit reads
_MODELS = {"production": (PRODUCTION, (U_REF, RHO)), "catch-age": (CATCH_AGE, ())}
_LEVERS = re.compile(r"retention|size_limit|(cut|share)_.*")


@dataclass(frozen=True)
class Slider:
    """A setting that people may move from `low` to `high`. With `percent`, 0.1 shows as 10%."""

    label: str
    default: float
    low: float
    high: float
    step: float
    percent: bool = False
    explanation: str = ""


@dataclass(frozen=True, eq=False)
class Data:
    """All that a rule may know when it sets the quota for `year`. The last axis is the future.

    `survey` and `catch` are [year, future] over the history and the projection so far. The survey
    stops at the last year that is ready, and is NaN where there was none. With a model, `biomass`
    is its estimate for `year`, `cv` that estimate's uncertainty and `status` the stock's status.
    """

    year: int
    survey: Array
    catch: Array
    last_quota: Array
    biomass: Array | None = None
    cv: Array | None = None
    status: Array | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class _Informed(Estimate):
    observations: Observations
    survey: str


def add_procedure(name: str, title: str, *, model: Model | None = None) -> Callable[[Rule], Rule]:
    """Decorates `rule(data, setting=Slider(...), ...)`, which returns a quota for each future.

    Its docstring explains it to the room. Adding the same name again replaces the rule.
    """
    if name in BUILT_IN or not re.fullmatch(r"[a-z][a-z0-9-]*", name):
        raise InputError(
            "'{name}' cannot name a new procedure. Use lower-case letters, digits and hyphens, "
            "and none of: {taken}.",
            name=name,
            taken=", ".join(sorted(BUILT_IN)),
        )
    if model is not None and model not in _MODELS:
        raise unknown("model", model, _MODELS)

    def add(rule: Rule) -> Rule:
        own = _parameters(name, rule)
        base, read = _MODELS[model] if model else (None, ())
        names = [parameter.name for parameter in own]
        kind = Kind(
            name,
            title,
            " ".join((inspect.getdoc(rule) or title).split()),
            (*own, *(parameter for parameter in read if parameter.name not in names)),
            _kind_rule(name, rule, names, modelled=bool(model)),
            estimator=lambda known, values: _estimator(base, known, values),
        )
        if base:
            traits = ("fits_model", "uses_ages", "needs_ages", "tracks_spawners", "batch")
            kind = replace(kind, **{trait: getattr(base, trait) for trait in traits})
        KINDS[name] = kind
        return rule

    return add


def _parameters(kind: str, rule: Callable[..., Any]) -> list[Parameter]:
    parameters = []
    for name, argument in list(inspect.signature(rule).parameters.items())[1:]:
        slider = argument.default
        if not isinstance(slider, Slider):
            raise InputError(
                "{name} of {kind} needs a Slider as its default.", name=name, kind=kind
            )
        if name in (limit.name for limit in LIMITS) or _LEVERS.fullmatch(name):
            raise InputError("Every procedure has a {name} already. Use another name.", name=name)
        check_range(f"The default of {name}", slider.default, slider.low, slider.high)
        check_range(f"The step of {name}", slider.step, 1e-12, slider.high - slider.low)
        whole = all(isinstance(n, int) for n in (slider.default, slider.low, slider.step))
        parameters.append(
            Parameter(
                name,
                slider.label,
                slider.explanation,
                slider.default,
                bounds=(slider.low, slider.high),
                slider=(slider.low, slider.high, slider.step),
                short=name.replace("_", " "),
                unit="%" if slider.percent else "",
                form="whole" if whole else "number",
                own=True,
            )
        )
    return parameters


def _estimator(base: Kind | None, known: Assumptions, values: Values) -> Estimator:
    fit = base.estimator(known, values) if base and base.estimator else None

    def estimate(observations: Observations) -> Estimate:
        none = np.zeros(observations.replicates)
        found = fit(observations) if fit else Estimate(none, none, none, none == 0)
        return _Informed(**vars(found), observations=observations, survey=known.management.survey)

    return estimate


def _kind_rule(
    kind: str, rule: Callable[..., Any], names: list[str], *, modelled: bool
) -> Callable[[Values, Estimate, Array], Array]:
    def advise(values: Values, estimate: Estimate, last_limit: Array) -> Array:
        assert isinstance(estimate, _Informed)
        seen = estimate.observations
        fitted = (estimate.biomass, estimate.cv, estimate.status) if modelled else ()
        survey = seen.indices[estimate.survey][: len(seen.catch) - seen.lag]
        # Copies, so that a rule that writes to them cannot change the record
        arrays = (survey, seen.catch.sum(axis=1), last_limit, *fitted)
        data = Data(seen.last_year + 1, *(array.copy() for array in arrays))
        whole = {p.name for p in KINDS[kind].parameters if p.form == "whole"}
        settings = {name: int(values[name]) if name in whole else values[name] for name in names}
        try:
            with np.errstate(all="ignore"):
                quota = rule(data, **settings)
            if quota is None:
                raise ValueError("it returned no quota")
            return np.array(np.broadcast_to(quota, last_limit.shape), dtype=float)
        except Exception as error:
            raise InputError(
                "Procedure {kind} failed for {year}: {error}",
                kind=kind,
                year=data.year,
                error=f"{type(error).__name__}: {error}",
            ) from error

    return advise
