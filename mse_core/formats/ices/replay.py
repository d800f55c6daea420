"""An assessment from slots that hold numbers and F at age. Seasons and areas are folded."""

import numpy as np

from mse_core.equations.catch import average_alive
from mse_core.formats.assessment import RECENT_YEARS, Assessment
from mse_core.formats.ices.slots import Slots
from mse_core.formats.ices.tables import filled, shares, unless_all
from mse_core.messages import N_
from mse_core.names import year_spans
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.packed import pack
from mse_core.stock.replay import FleetAtAge, YearlySchedules
from mse_core.stock.stated import Stated

_CELLS = (1, 2, 3, 4)
# Catches that differ by less than this share differ by rounding.
_SAME = 0.002
# Catches that differ by more than this factor are in other units.
_OTHER_UNIT = 5
_TINY = 1e-12


def assessment_of(slots: Slots) -> Assessment:
    """The history is the last run of years that have numbers and F, up to the last catch."""
    ledger, rows = slots.ledger, _history(slots)
    cells = _Cells(slots, rows)
    numbers, past = cells.folded()
    caught = cells.killed.sum(axis=_CELLS)
    catch = _own_catch(slots, rows, caught)
    benchmarks = None
    if (gap := np.abs(ratio(catch, caught) - 1)[caught > 0].max(initial=0)) > _SAME:
        template = N_(
            "{file}: its catches differ by up to {percent}% from what its numbers and F would "
            "take, as observed catches do. The history keeps its catches, numbers and F. The "
            "futures use its weights as they are."
        )
        (ledger.warn if gap > 0.25 else ledger.remark)(template, percent=float(100 * gap))
        benchmarks = past.mean_of(slice(-RECENT_YEARS, None))
        weight = cells.catch_weight * ratio(catch, caught).reshape(-1, 1, 1)
        past = past.replace(fleets=[past.fleets[0].replace(weight=weight)])
    following = None
    if rows.stop < len(slots.years) and (slots["stock.n"][rows.stop, 0, ..., 1:] > 0).all():
        # Nothing says whether its recruits were estimated or assumed.
        following = slots["stock.n"][rows.stop, :1].sum(axis=2)
        following[..., 0] = 0
    return Assessment(
        file=ledger.file,
        program=slots.program,
        first_year=slots.years[rows.start],
        first_age=slots.ages.start,
        plus_group=slots.plus_group or _has_plus_group(slots, numbers, cells.yearly_total),
        numbers=pack(numbers),
        following=None if following is None else pack(following),
        past=past,
        benchmarks=benchmarks,
        size_sd=None if slots.size_sd is None else min(slots.size_sd[rows.stop - 1], 3),
        f_ages=slots.f_ages,
        folded=cells.announce(),
        stated=Stated(
            spawning=cells.spawning.sum(axis=(1, 2, 3)).tolist(),
            recruits=numbers[:, :, 0].sum(axis=1).tolist(),
            catch=catch.tolist(),
        ),
    )


def _history(slots: Slots) -> slice:
    numbers, rates = slots["stock.n"], slots["harvest"]
    fitted = np.array((numbers > 0).any(axis=_CELLS) & np.isfinite(rates).any(axis=_CELLS))
    caught = fitted & ((slots.summed_catch > 0) | (slots.stated_catch > 0))
    if not (ends := np.flatnonzero(caught if caught.any() else fitted)).size:
        raise slots.ledger.lacking("harvest")
    stop = int(ends[-1]) + 1
    start = int(np.flatnonzero(~fitted[:stop]).max(initial=-1)) + 1
    if others := [year for year in slots.years if year not in slots.years[start:stop]]:
        template = N_("{file}: these years lack numbers, F or a catch, and are left out: {years}.")
        slots.ledger.remark(template, years=year_spans(others))
    return slice(start, stop)


class _Cells:
    """The tables of the history without gaps, as [year, season, sex, part, age]."""

    def __init__(self, slots: Slots, rows: slice) -> None:
        self._ledger = ledger = slots.ledger
        numbers = slots["stock.n"][rows]
        self.numbers = filled(ledger, "stock.n", numbers, np.isfinite(numbers).sum(axis=0))
        self.fishing = filled(ledger, "harvest", np.nan_to_num(slots["harvest"][rows]))
        self.mortality = filled(ledger, "m", slots["m"][rows], self.numbers)
        self.mature = shares(ledger, "mat", slots["mat"][rows], self.numbers)
        self.weight = filled(
            ledger, "stock.wt", slots["stock.wt"][rows], self.mature * self.numbers
        )
        for name in ("m.spwn", "harvest.spwn"):
            if np.isnan(slots[name]).all():
                ledger.remark(N_("{file} has no {name}, so it is taken as 0."), name=name)
        self.early = [shares(ledger, n, slots[n][rows], 0) for n in ("m.spwn", "harvest.spwn")]
        total = self.mortality + self.fishing
        dead = self.numbers * self.fishing * average_alive(total + _TINY)
        weight = slots.catch[1][rows]
        # An age that was not seen in the catch has a weight of NaN or 0.
        weight = np.where(np.isnan(weight).all(axis=0), self.weight, weight)
        self.killed = dead * filled(ledger, "catch.wt", weight, dead)
        self._weights = filled(ledger, "catch.wt", weight, 0)
        self.landed = self.killed * slots.landed[rows]
        self.season = int((self.mature * self.numbers > 0).any(axis=(0, 2, 3, 4)).argmax())
        before = self.early[0] * self.mortality + self.early[1] * self.fishing
        self.spawning = (self.numbers * self.mature * self.weight * np.exp(-before))[:, self.season]

    def folded(self) -> tuple[Array, YearlySchedules]:
        """Numbers and schedules by [year, sex, age] that keep the survivors, catch and spawners."""
        total = self.mortality + self.fishing
        # Fish that recruit in a later season are counted back to the start of the year.
        first = (self.numbers > 0).argmax(axis=1)[:, np.newaxis]
        grown = self.numbers * np.exp(np.minimum(total.cumsum(axis=1) - total, 20))
        parts = np.take_along_axis(grown, first, axis=1)[:, 0]
        numbers = parts.sum(axis=2)
        counts = np.where(numbers[:, :, np.newaxis] > 0, parts, 1)

        def mean(table: Array) -> Array:
            return np.array((table * counts).sum(axis=2) / counts.sum(axis=2))

        def before_spawning(rates: Array, early: Array) -> Array:
            gone = rates[:, : self.season].sum(axis=1) + (early * rates)[:, self.season]
            return ratio(mean(gone), mean(rates.sum(axis=1)))

        mortality = mean(self.mortality.sum(axis=1))
        self.yearly_total = -np.log(mean(np.exp(-np.minimum(total.sum(axis=1), 50))))
        fished = mean(self.fishing.sum(axis=1)) > 0
        fishing = np.maximum(self.yearly_total - mortality, _TINY) * fished
        dead = numbers * fishing * average_alive(mortality + fishing + _TINY)
        killed, landed = self.killed.sum(axis=(1, 3)), self.landed.sum(axis=(1, 3))
        self.catch_weight = np.where(
            dead > 0, ratio(killed, dead), mean(self._weights.mean(axis=1))
        )
        natural, early = map(before_spawning, (self.mortality, self.fishing), self.early)
        spawners = numbers * np.exp(-natural * mortality - early * fishing)
        output = mean((self.mature * self.weight)[:, self.season])
        fleet = FleetAtAge(
            name=N_("Fishery"),
            fishing=pack(fishing),
            weight=pack(self.catch_weight),
            landed=unless_all(1, np.where(killed > 0, ratio(landed, killed), 1)),
        )
        output = np.where(numbers > 0, ratio(self.spawning.sum(axis=2), spawners), output)
        return numbers, YearlySchedules(
            mortality=pack(mortality),
            weight=pack(mean(np.take_along_axis(self.weight, first, axis=1)[:, 0])),
            spawning_output=pack(output),
            natural_before_spawning=unless_all(0, natural),
            fishing_before_spawning=unless_all(0, early),
            fleets=(fleet,),
        )

    def announce(self) -> bool:
        """Says what was folded, and whether anything was."""
        _, seasons, _, parts, _ = self.numbers.shape
        if seasons > 1:
            template = N_(
                "{file}: its {seasons} seasons are folded into one year, with spawning in season "
                "{season}. Past catches and spawners are kept. A change in when fish are caught "
                "cannot be tried."
            )
            self._ledger.warn(template, seasons=seasons, season=self.season + 1)
        if parts > 1:
            template = N_(
                "{file}: its {parts} areas or units are added into one stock. Past catches and "
                "spawners are kept. One part can no longer be fished down while the others thrive."
            )
            self._ledger.warn(template, parts=parts)
        return bool(seasons * parts > 1)


def _own_catch(slots: Slots, rows: slice, caught: Array) -> Array:
    """The file's total, or else its sum over ages, in each year that has one and some F."""
    catch = caught
    for name, own in (("catch.n", slots.summed_catch[rows]), ("catch", slots.stated_catch[rows])):
        if not (known := (own > 0) & (caught > 0)).any():
            continue
        if 1 / _OTHER_UNIT < (times := np.median(own[known] / caught[known])) < _OTHER_UNIT:
            catch = np.where(known, own, catch)
        else:
            template = N_(
                "{file}: {name} gives {times} times the catch that its numbers and F would take, "
                "and is left out. Check the units."
            )
            slots.ledger.warn(template, name=name, times=float(times))
    return catch


def _has_plus_group(slots: Slots, numbers: Array, total: Array) -> bool:
    """Whether the last age is nearer to the survivors of the last two ages than of one."""
    if min(len(numbers), len(slots.ages)) < 2:
        return True
    alive = (numbers * np.exp(-total)).sum(axis=1)[:-1]
    with_own, without = alive[:, -2:].sum(axis=1), alive[:, -2]
    oldest = numbers[1:, :, -1].sum(axis=1)
    if found := bool(np.median(ratio(oldest - without, with_own - without)) > 0.5):
        template = N_("{file} states no plus group. Its numbers show that age {age} is one.")
    else:
        template = N_("{file} states no plus group, and by its numbers no fish outlive age {age}.")
    slots.ledger.remark(template, age=slots.ages[-1])
    return found
