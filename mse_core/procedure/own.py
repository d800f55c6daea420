"""Lets a scientist turn a plain function into a kind of procedure, with sliders."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import InputError, check_range, unknown
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import (
    CATCH_AT_AGE,
    SURPLUS_PRODUCTION,
    Indicator,
    Informed,
    informed,
)
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import enter_own
from mse_core.procedure.names import RELEASED_KINDS, RELEASED_LIMITS
from mse_core.procedure.parts.readings import recent_mean
from mse_core.procedure.parts.setting import INDEX
from mse_core.procedure.rules.rule import Rule

Model: TypeAlias = Literal["production", "catch-age"]
Function = TypeVar("Function", bound=Callable[..., Any])

_MODELS = {"production": SURPLUS_PRODUCTION, "catch-age": CATCH_AT_AGE}
_LEVERS = re.compile(r"retention|size_limit|(cut|share)_.*")


@dataclass(frozen=True)
class Slider:
    """A setting that people may move from `low` to `high`. With `percent`, 0.1 shows as 10%.

    Args:
        label: What the dashboard calls it.
        default: Its value until someone moves it.
        low: The lowest value allowed.
        high: The highest value allowed.
        step: The slider's step. If this, `default` and `low` are all ints, so is the setting.
        percent: Whether it is a share, to be shown as a percentage.
        explanation: The help text beside it.

    Example:
        >>> years = Slider("Years of survey", 5, 2, 10, 1)
    """

    label: str
    default: float
    low: float
    high: float
    step: float
    percent: bool = False
    explanation: str = ""


@dataclass(frozen=True, eq=False)
class Data:
    """All that a rule may know when it sets a quota. Each array's last axis is the future.

    Attributes:
        year: The calendar year of the quota.
        survey: As [year, future], from the first historical year to the last that is ready. It is
            NaN where there was none.
        catch: Landings up to last year, as [year, future], in the stock's unit.
        last_quota: In the stock's unit. At first it is the setting of that name, or else the last
            historical catch.
        biomass: With a model, its estimate of exploitable biomass in `year`, in the stock's unit.
        cv: With a model, that estimate's coefficient of variation.
        status: With a model, its estimate of the stock's status.
        indices: Each of the stock's indices by its name, laid out as `survey`.
        mean_length: That of the catch above the length at first capture, in cm, laid out as
            `survey`. It is all NaN for a stock without lengths.

    Example:
        >>> @mse_core.add_procedure("hold", "Hold the quota")
        ... def hold(data: mse_core.Data):
        ...     return data.last_quota
        >>> quotas = mse_core.assess("sablefish-2006", "hold")
        >>> quotas["advice"] == mse_core.load_stock("sablefish-2006").last_catch
        True
    """

    year: int
    survey: Array
    catch: Array
    last_quota: Array
    biomass: Array | None = None
    cv: Array | None = None
    status: Array | None = None
    indices: dict[str, Array] = field(default_factory=dict)
    mean_length: Array | None = None


def add_procedure(
    name: str, title: str, *, model: Model | None = None
) -> Callable[[Function], Function]:
    """Decorate `rule(data, setting=Slider(...), ...)`, which returns a quota for each future.

    The rule is given `Data`, and its docstring explains it to the room. The usual limits and
    levers apply to it. Adding the same name again replaces the rule.

    Args:
        name: Lower-case letters, digits and hyphens, and not a kind of release 1.0.0. A later
            built-in kind gives way to it, as does a later limit to a slider of the same name.
        title: What the dashboard calls it.
        model: "production" or "catch-age", to have that model fitted before each quota.

    Example:
        >>> @add_procedure("steady-cut", "Steady cut")
        ... def steady_cut(data, cut=Slider("Yearly cut", 0.05, 0, 0.2, 0.01, percent=True)):
        ...     "The quota falls by the same share each year."
        ...     return (1 - cut) * data.last_quota
        >>> results = evaluate("sablefish-2006", "steady-cut:cut=0.1", replicates=10)
    """
    if name in RELEASED_KINDS or not re.fullmatch(r"[a-z][a-z0-9-]*", name):
        raise InputError(
            "'{name}' cannot name a new procedure. Use lower-case letters, digits and hyphens, "
            "and none of: {taken}.",
            name=name,
            taken=", ".join(sorted(RELEASED_KINDS)),
        )
    if model is not None and model not in _MODELS:
        raise unknown("model", model, _MODELS)

    def add(rule: Function) -> Function:
        explanation = " ".join((inspect.getdoc(rule) or title).split())
        indicator = replace(informed(_MODELS[model] if model else Indicator()), uses_lengths=True)
        own = _as_rule(name, rule, modelled=bool(model))
        enter_own(Kind(name, title, explanation, indicator, own, own=True))
        return rule

    return add


def _parameter(kind: str, name: str, slider: object) -> Parameter:
    if not isinstance(slider, Slider):
        raise InputError("{name} of {kind} needs a Slider as its default.", name=name, kind=kind)
    if name in RELEASED_LIMITS or _LEVERS.fullmatch(name):
        raise InputError("Every procedure has a {name} already. Use another name.", name=name)
    check_range(f"The default of {name}", slider.default, slider.low, slider.high)
    check_range(f"The step of {name}", slider.step, 1e-12, slider.high - slider.low)
    whole = all(isinstance(n, int) for n in (slider.default, slider.low, slider.step))
    return Parameter(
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


def _latest_survey(estimate: Estimate) -> Array:
    assert isinstance(estimate, Informed)
    return recent_mean(estimate.observations.indices[estimate.survey], 1)


def _as_rule(kind: str, rule: Callable[..., Any], *, modelled: bool) -> Rule:
    arguments = list(inspect.signature(rule).parameters.values())[1:]
    own = [_parameter(kind, argument.name, argument.default) for argument in arguments]

    def advise(values: Values, estimate: Estimate, last_limit: Array) -> Array:
        assert isinstance(estimate, Informed)
        seen = estimate.observations
        ready, fitted = len(seen.catch) - seen.lag, ("biomass", "cv", "status") * modelled
        # Copies, so that a rule that writes to them cannot change the record
        data = Data(
            year=seen.last_year + 1,
            survey=seen.indices[estimate.survey][:ready].copy(),
            catch=seen.catch.sum(axis=1),
            last_quota=last_limit.copy(),
            indices={name: index[:ready].copy() for name, index in seen.indices.items()},
            mean_length=seen.mean_length[:ready].copy(),
            **{name: getattr(estimate, name).copy() for name in fitted},
        )
        settings = {p.name: (int if p.form == "whole" else float)(values[p.name]) for p in own}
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

    if modelled:
        return Rule(advise, tuple(own))
    return Rule(advise, tuple(own), status_scale=INDEX, waiver_reads=_latest_survey)
