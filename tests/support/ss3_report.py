"""A made-up stock, simulated by plain loops and written as Stock Synthesis lays out its report.

It shares no code with the product, so its history, MSY and forecast are independent truth.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

AGES = np.arange(11)
LENGTHS = np.arange(5, 90, 10)
FIRST, LAST, END = 2001, 2020, 2026
YEARS = range(FIRST, END + 1)
R0 = 5000.0
NAMES = {1: "TRAWL", 2: "LINE", 3: "SURVEY"}
FISHING = (1, 2)


def row(*cells):
    flat = [c for cell in cells for c in (cell if isinstance(cell, np.ndarray) else [cell])]
    return " ".join(f"{c:.6g}" if isinstance(c, float) else str(c) for c in flat)


@dataclass(frozen=True)
class Model:
    """Numbers are [area, sex, age]. `version` is "3.24", "3.30.07" or "3.30.23"."""

    version: str = "3.30.23"
    seasons: int = 1
    areas: int = 1
    sexes: int = 2
    curve: int = 3
    spawn_month: float = 1
    eggs: bool = False
    mortality: float = 0.25
    female_share: float = 0.5
    errors: bool = True
    survey: bool = True
    mixing: float = 0.4
    # The share of their first season that has gone when the young settle
    late: float = 0
    # The length of what the model calls a year
    step: float = 1

    @property
    def old(self):
        return self.version == "3.24"

    @property
    def new(self):
        return self.version == "3.30.23"

    @cached_property
    def m(self):
        return np.array(
            [self.mortality * (1 + 0.2 * s) * (1 + 0.5**AGES) for s in range(self.sexes)]
        )

    def weight(self, year, time):
        """Fish have been lighter since 2012. The benchmarks have the last year's."""
        lighter = 0.9 if year >= 2012 else 1
        full = [lighter * (4 - s) * (1 - np.exp(-0.35 * (AGES + time + 0.3))) ** 3 for s in (0, 1)]
        return np.array(full[: self.sexes])

    def fecundity(self, year):
        weight = self.weight(year, (self.spawn_month - 1) / 12)[0]
        mature = (AGES > 0) / (1 + np.exp(-2 * (AGES - 3)))
        return mature * (120 * weight**1.4 if self.eggs else weight)

    def selectivity(self, fleet):
        rising = 1 / (1 + np.exp(-1.8 * (AGES - {1: 2, 2: 4, 3: 2.5}[fleet])))
        return np.tile(rising * (np.exp(-0.1 * AGES) if fleet == 1 else 1), (self.sexes, 1))

    def retention(self, fleet):
        return 1 / (1 + np.exp(-3 * (AGES - 1.8))) if fleet == 1 else np.ones(len(AGES))

    def dead(self, fleet):
        return self.selectivity(fleet) * (0.4 + 0.6 * self.retention(fleet))

    def area(self, fleet):
        return {1: 0, 2: self.areas - 1, 3: 0}[fleet]

    @cached_property
    def moves(self):
        """[from, to]: each season a share of the fish go on to the next area, and some go back."""
        ahead, back = np.eye(self.areas, k=1), np.eye(self.areas, k=-1)
        moving = self.mixing * (ahead + 0.4 * back) / self.seasons
        return moving + np.diag(1 - moving.sum(axis=1))

    @cached_property
    def settling(self):
        areas = 1 / np.arange(1, self.areas + 1)
        sexes = [self.female_share, 1 - self.female_share] if self.sexes == 2 else [1]
        return np.outer(areas / areas.sum(), sexes)

    def rate(self, fleet, season, effort):
        return effort[fleet - 1] * (1 + 0.4 * season if fleet == 1 else 1)

    def one_year(self, numbers, year, effort, recruits):
        """Next year's numbers, and this year's record. `recruits` is given the spawning output."""
        length, time = 1 / self.seasons, (self.spawn_month - 1) / 12
        record = {"numbers": [], "caught": [], "mid": []}
        numbers = numbers.copy()
        for season in range(self.seasons):
            total = np.tile(self.m, (self.areas, 1, 1))
            for fleet in FISHING:
                total[self.area(fleet)] += self.rate(fleet, season, effort) * self.dead(fleet)
            if season == int(time * self.seasons):
                alive = numbers * np.exp(-total * (time - season * length))
                record["ssb"] = float((alive[:, 0] * self.fecundity(year)).sum())
                record["recruits"] = recruits(record["ssb"])
                numbers[:, :, 0] = record["recruits"] * self.settling
                numbers[:, :, 0] *= np.exp(self.m[:, 0] * self.late * length)
            exposed = numbers * (1 - np.exp(-total * length)) / total
            record["numbers"].append(numbers)
            record["mid"].append(numbers * np.exp(-total * length / 2))
            record["caught"].append(
                {
                    f: self.rate(f, season, effort) * self.dead(f) * exposed[self.area(f)]
                    for f in FISHING
                }
            )
            numbers = np.einsum("psa,pq->qsa", numbers * np.exp(-total * length), self.moves)
        following = np.zeros_like(numbers)
        following[..., 1:] = numbers[..., :-1]
        following[..., -1] += numbers[..., -1]
        return following, record

    def catch(self, record, year, fleet, season, landed=False):
        kept = self.retention(fleet) / (0.4 + 0.6 * self.retention(fleet)) if landed else 1
        weight = self.weight(year, (season + 0.5) / self.seasons)
        return float((record["caught"][season][fleet] * weight * kept).sum())

    def total_catch(self, record, year, fleets=FISHING, landed=False):
        return sum(
            self.catch(record, year, f, s, landed) for f in fleets for s in range(self.seasons)
        )

    def per_recruit(self, year, effort):
        numbers = np.zeros((self.areas, self.sexes, len(AGES)))
        for _ in range(70):
            numbers, record = self.one_year(numbers, year, effort, lambda _: 1.0)
        return numbers, record

    @cached_property
    def b0(self):
        return R0 * self.per_recruit(FIRST, (0, 0))[1]["ssb"]

    def expected(self, ssb, b0):
        d = ssb / b0
        if self.curve == 2:
            return R0 * d * math.exp(1.5 * (1 - d))
        if self.curve == 5:
            return R0 * min(d / 0.3, 1)
        if self.curve == 7:
            z0 = -math.log(R0 / b0)
            return ssb * math.exp(-z0 + 0.25 * z0 * (1 - d**1.3))
        return 4 * 0.7 * R0 * d / (0.3 + 2.5 * d)

    @cached_property
    def benchmarks(self):
        """The unfished output, and the effort, recruits and record per recruit at MSY."""
        unfished = R0 * self.per_recruit(LAST, (0, 0))[1]["ssb"]

        def at(scale):
            effort = (scale, 0.8 * scale)
            record = self.per_recruit(LAST, effort)[1]
            low, high = 1e-9, 3 * R0
            for _ in range(50):
                middle = (low + high) / 2
                replaced = self.expected(middle * record["ssb"], unfished) > middle
                low, high = (middle, high) if replaced else (low, middle)
            return low * self.total_catch(record, LAST), effort, low, record

        low, high = 0.0, 3.0
        for _ in range(26):
            left, right = low + 0.382 * (high - low), low + 0.618 * (high - low)
            low, high = (low, right) if at(left)[0] + 1e-6 >= at(right)[0] else (left, high)
        return unfished, *at(low)

    @property
    def msy(self):
        return self.benchmarks[1]

    @property
    def bmsy(self):
        return self.benchmarks[3] * self.benchmarks[4]["ssb"]

    def effort(self, year):
        rising = min(year - FIRST + 1, 12) / 12
        return 0.3 * rising * (1 + 0.3 * math.sin(year)), 0.1 * rising

    @cached_property
    def records(self):
        numbers, virgin = self.per_recruit(FIRST, (0, 0))
        found = {FIRST - 2: {n: [R0 * one for one in virgin[n]] for n in ("numbers", "mid")}}
        numbers, luck = (
            R0 * numbers,
            np.exp(np.random.default_rng(3).normal(-0.08, 0.4, len(YEARS))),
        )
        for year, factor in zip(YEARS, luck, strict=True):
            recruits = lambda ssb, factor=factor: float(factor * self.expected(ssb, self.b0))  # noqa: E731
            numbers, found[year] = self.one_year(numbers, year, self.effort(year), recruits)
        return found

    def series(self, name):
        past = range(FIRST, LAST + 1)
        if name == "catch":
            return [self.total_catch(self.records[year], year) for year in past]
        return [self.records[year][name] for year in past]

    @cached_property
    def text(self):
        parts = (self._definitions, self._parameters, self._derived, self._distribution)
        parts += (self._time_series, self._recruitment, self._indices, self._lengths)
        parts += (self._selectivity,)
        parts += (self._numbers, self._catches, self._mortality, self._biology, self._ending)
        head = {"3.24": "#V3.24U", "3.30.07": "#V3.30.07.01-opt;_made_up"}.get(self.version)
        lines = [head or "#V3.30.23.00;_safe;_made_up", "", "KeyWords", "X DEFINITIONS", "X CATCH"]
        for part in parts:
            lines += ["", *part()]
        return "\n".join(lines) + "\n"

    def _heading(self, name):
        return f"{name} report:1" if self.new else name

    def _era(self, year):
        return "VIRG" if year < FIRST else "TIME" if year <= LAST else "FORE"

    @property
    def _sex(self):
        return "Gender" if self.old else "Sex"

    def _definitions(self):
        yield self._heading("DEFINITIONS")
        colon, areas = ":" * self.new, [self.area(fleet) + 1 for fleet in NAMES]
        yield f"N_seasons{colon} {self.seasons}"
        yield row(f"Season_Durations{colon} ", np.full(self.seasons, self.step / self.seasons))
        if self.new:
            yield f"Spawn_month: {self.spawn_month}"
            yield "Fleet fleet_type timing area units catch_mult survey_units error Fleet_name"
        else:
            yield row("fleet_names: ", *NAMES.values())
        if self.old:
            yield row("fleet_area: ", *areas)
            return
        for (fleet, name), area in zip(NAMES.items(), areas, strict=True):
            facts = row(1 if fleet in FISHING else 3, -1, area, 1, 0, 1, 0)
            yield row(fleet, facts, name) if self.new else f" {facts} # Fleet:_{fleet}_ {name}"

    def _parameters(self):
        yield from (self._heading("PARAMETERS"), "Num Label Value Active_Cnt Phase")
        eggs = {"Eggs_scalar_Fem": 120.0, "Eggs_exp_wt_Fem": 1.4}
        values = eggs if self.eggs else {"Eggs/kg_inter_Fem": 1, "Eggs/kg_slope_wt_Fem": 0}
        own = {
            2: {"SR_Ricker": 1.5},
            5: {"SR_hockey_infl": 0.3, "SR_hockey_min_R": 0},
            7: {"SR_surv_Sfrac": 0.25, "SR_surv_Beta": 1.3},
        }
        values |= {"SR_LN(R0)": math.log(R0), **own.get(self.curve, {"SR_BH_steep": 0.7})}
        values |= {"SR_sigmaR": 0.4, "SR_autocorr": 0}
        yield from (row(i, *pair, "_", -1) for i, pair in enumerate(values.items(), 1))

    def _derived(self):
        yield from (self._heading("DERIVED_QUANTITIES"), "B_ratio_denominator:  40%*Virgin_Biomass")
        yield "Label Value  StdDev" if self.new else " LABEL Value  StdDev"
        ssb = "SSB" if self.new else "SPB"
        values = {f"{ssb}_Virgin": self.b0, "Recr_Virgin": R0}
        for year in YEARS:
            values[f"{ssb}_{year}"] = self.records[year]["ssb"]
            values[f"Recr_{year}"] = self.records[year]["recruits"]
        unfished, msy, _, recruits, record = self.benchmarks
        landed = recruits * self.total_catch(record, LAST, landed=True)
        names = (
            ("Dead_Catch_MSY", "Ret_Catch_MSY") if self.new else ("TotYield_MSY", "RetYield_MSY")
        )
        values |= {"SSB_Unfished": unfished, "Recr_Unfished": R0, "SSB_MSY": self.bmsy}
        values |= dict(zip(names, (msy, landed), strict=True))
        yield from (
            row("", name, value, 0.15 * value * self.errors) for name, value in values.items()
        )
        yield from ("", self._heading("MGparm_By_Year_after_adjustments"), "Yr NatM", "2001 0.2")

    def _distribution(self):
        if self.areas > 1:
            yield "MOVEMENT in endyear"
            yield row(
                " Seas",
                "Gpattern" if self.old else "GP",
                "Source_area Dest_area minage maxage",
                AGES,
            )
            for season in range(self.seasons):
                for start, end in np.argwhere(self.moves):
                    shares = np.full(len(AGES), self.moves[start, end])
                    yield row(season + 1, 1, start + 1, end + 1, 0, 10, shares)

    def _time_series(self):
        yield self._heading("TIME_SERIES") + "  BioSmry_age:_1  Continuous_F"
        columns = (f"{name}:_{f}" for f in FISHING for name in ("dead(B)", "retain(B)", "F"))
        yield row("Area Yr Era Seas SpawnBio Recruit_0", *columns)
        for area in range(self.areas):
            for year in YEARS:
                record = self.records[year]
                for season in range(self.seasons):
                    cells = []
                    for f in FISHING:
                        catches = [self.catch(record, year, f, season, kept) for kept in (0, 1)]
                        own = [*catches, self.rate(f, season, self.effort(year))]
                        cells += own if self.area(f) == area else ["_"] * 3
                    yield row(area + 1, year, self._era(year), season + 1, "_", 0, *cells)

    def _recruitment(self):
        yield from (self._heading("Kobe_Plot"), "MSY_basis:_calculate_FMSY", "")
        if self.new:
            yield from ("SPAWN_RECRUIT report:19", f"{self.curve} # SR_Function")
        else:
            yield f"SPAWN_RECRUIT Function: {self.curve} _ _ _"
        yield from ("ERA    N    RMSE", "year spawn_bio exp_recr with_env adjusted pred_recr dev")
        for year in YEARS:
            ssb, recruits = (self.records[year][name] for name in ("ssb", "recruits"))
            yield row(year, ssb, *[self.expected(ssb, self.b0)] * 3, recruits, "_")

    def _indices(self):
        yield self._heading("INDEX_2")
        yield row("Fleet Name Yr Seas", "Time" if self.new else "Yr.S", "Obs Exp SE Vuln_bio Use")
        noise = np.exp(np.random.default_rng(5).normal(0, 0.2, len(YEARS)))
        for year in range(FIRST + 3, LAST + 1) if self.survey else ():
            time = 0.5 / self.seasons
            seen = self.records[year]["mid"][0][0] * self.selectivity(3) * self.weight(year, time)
            value = 0.01 * float(seen.sum())
            yield row(
                3,
                NAMES[3],
                year,
                1,
                year + time,
                value * noise[year - FIRST],
                value,
                0.2,
                100 * value,
                1,
            )
        yield from (
            "",
            self._heading("INDEX_1"),
            "Fleet Q Num=0/Bio=1 Err_type",
            "3 0.01 1 0 SURVEY",
        )

    def _lengths(self):
        """Half of the fish at each length are selected, so twice as many are at each age."""
        yield from (self._heading("LEN_SELEX"), "Lsel_is_length_selectivity")
        yield row("Factor Fleet year gender label", LENGTHS)
        for fleet, sex in ((f, s) for f in NAMES for s in range(self.sexes)):
            yield row("Lsel", fleet, FIRST, sex + 1, "label", 0.5 + 0 * LENGTHS)

    def _biology(self):
        yield "Biology_at_age_in_endyr_with_CV=f(LAA)"
        yield row("Seas Morph Age Len_Mid SD_Mid", *(f"SelWt:_{fleet}" for fleet in NAMES))
        for season, sex, age in np.ndindex(self.seasons, self.sexes, len(AGES)):
            weight = self.weight(LAST, (season + 0.5) / self.seasons)[sex, age]
            yield row(season + 1, sex + 1, age, 40 * weight ** (1 / 3), 4, *[weight] * len(NAMES))

    def _selectivity(self):
        yield from (self._heading("AGE_SELEX"), "Asel_is_age_selectivity_alone")
        yield row(
            "factor fleet year seas gender morph label"
            if self.old
            else "Factor Fleet Yr Seas Sex Morph Label",
            AGES,
        )
        for fleet, sex in ((f, s) for f in NAMES for s in range(self.sexes)):
            yield row(
                "Asel", fleet, FIRST, 1, sex + 1, 1, "label", 2 * self.selectivity(fleet)[sex]
            )
        # 3.24 leaves out the surveys from here on.
        listed = FISHING if self.old else NAMES
        for year in (FIRST - 3, *YEARS):
            like = LAST if year < FIRST else year
            for season in range(self.seasons):
                weight = self.weight(like, (season + 0.5) / self.seasons)
                if season == int((self.spawn_month - 1) / 12 * self.seasons):
                    yield row("Fecund  NA ", year, season + 1, 1, 1, "label", self.fecundity(like))
                for fleet, sex in ((f, s) for f in listed for s in range(self.sexes)):
                    selected, place = (
                        self.selectivity(fleet)[sex],
                        (fleet, year, season + 1, sex + 1, sex + 1, "label"),
                    )
                    yield row("Asel2", *place, selected)
                    if self.new and fleet in FISHING:
                        effort = self.benchmarks[2] if year < FIRST else self.effort(year)
                        yield row(
                            "F", *place, self.rate(fleet, season, effort) * selected / self.step
                        )
                    yield row("bodywt", *place, weight[sex])
                    if year == LAST + 1 and fleet in FISHING:
                        dead, kept = self.dead(fleet)[sex], selected * self.retention(fleet)
                        yield from (
                            row("sel_nums", *place, selected),
                            row("dead_nums", *place, dead),
                        )
                        for name, share in (
                            ("sel*wt", selected),
                            ("dead*wt", dead),
                            ("sel*ret*wt", kept),
                        ):
                            yield row(name, *place, share * weight[sex])

    def _numbers(self):
        yield self._heading("NUMBERS_AT_AGE")
        middle = "BirthSeas SubMorph" if self.old else "BirthSeas Settlement Platoon"
        yield row("Area Bio_Pattern", self._sex, middle, "Morph Yr Seas Time Beg/Mid Era", AGES)
        ones = [1] * len(middle.split())
        for area, sex in np.ndindex(self.areas, self.sexes):
            for year, record in self.records.items():
                for season, (name, mark) in (
                    (s, p) for s in range(self.seasons) for p in (("numbers", "B"), ("mid", "M"))
                ):
                    place = (area + 1, 1, sex + 1, *ones, sex + 1, year, season + 1, year, mark)
                    yield row(*place, self._era(year), record[name][season][area, sex])

    def _catches(self):
        yield self._heading("CATCH_AT_AGE")
        kind = ["Type"] * self.new
        yield row("Area Fleet", self._sex, "XX XX", *kind, "Morph Yr Seas XX Era", AGES)
        for fleet, sex, year in (
            (f, s, y) for f in FISHING for s in range(self.sexes) for y in YEARS
        ):
            for season in range(self.seasons):
                place = (
                    self.area(fleet) + 1,
                    fleet,
                    sex + 1,
                    "XX XX",
                    *["dead"] * self.new,
                    sex + 1,
                )
                caught = self.records[year]["caught"][season][fleet][sex]
                yield row(*place, year, season + 1, "XX", self._era(year), caught)

    def _mortality(self):
        if not self.old:
            yield from ("Natural_Mortality_Bmark", row("Bio_Pattern Sex Settlement Seas", AGES))
            for sex, season in np.ndindex(self.sexes, self.seasons):
                yield row(1, sex + 1, 1, season + 1, self.m[sex] / self.step)

    def _ending(self):
        yield self._heading("SPR/YPR_Profile")
        yield row("SPRloop Iter Fmult Tot_Catch", *(f"{NAMES[f]}({f})" for f in FISHING))
        _, msy, _, recruits, record = self.benchmarks
        yield row(
            0, 1, 0.1, msy, *(recruits * self.total_catch(record, LAST, [f]) for f in FISHING)
        )
        yield from ("", "Z_AT_AGE_Annual_2 With_fishery", " Note:  Z calculated as -ln(Nt+1 / Nt)")


@cache
def model(**options):
    """The same object for the same options, so that each is simulated once."""
    return Model(**options)
