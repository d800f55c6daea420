"""The head of an Awatea file: its dimensions, the names of its series, and its priors."""

from contextlib import suppress

from mse_core.formats.admb import AdmbInput
from mse_core.formats.awatea.switches import priors_in
from mse_core.formats.reading import StatedPrior
from mse_core.formats.registry import InputFile
from mse_core.messages import InputError
from mse_core.names import fold
from mse_core.stock.description import MAX_HISTORY

_MOST_SERIES = 30


class AwateaInput(AdmbInput):
    """An Awatea file, read as far as the end of its priors.

    Age samples run from `first_age` to the plus group `pooled_age`, and the model to `max_age`.
    `fleets`, `cpues` and `surveys` hold names. `scaled_recruitment` is None without that switch.
    """

    def __init__(self, file: InputFile) -> None:
        super().__init__(file.name, file.text)
        self.scaled_recruitment, switch = None, None
        with suppress(InputError):
            switch = self.find("Force exponentiated deviates")
        if switch:
            self.scaled_recruitment = bool(self.whole(switch, 0, 1))
        self.empirical_weights = self.under("Use W@A data", 1)[0]
        highest = self.under("Max Exploitation Rate", 1)[0]
        self.max_harvest_rate = highest if 0 < highest < 1 else None
        cpues = self.count("Number of CPUE series", 1, _MOST_SERIES)
        surveys = self.count("Number of survey series", 1, _MOST_SERIES)
        first = self.count("Start year of model", 0, 2500)
        last = self.count("End year of model", first + 1, first + MAX_HISTORY - 1)
        self.years = range(first, last + 1)
        self.max_age = self.count("Max age in model", 3, 200)
        self.pooled_age = self.count("Age at which C@A data are pooled", 2, self.max_age)
        self.first_age = self.count("First age in C@A data", 1, self.pooled_age - 1)
        fleets = self.count("Number of commercial fishing gears", 1, _MOST_SERIES)
        self.sexes = self.count("Number of sexes", 1, 2)
        self.fleets, self.cpues, self.surveys = _unique_names(file.text, fleets, cpues, surveys)
        self.priors = self._priors()

    def under(self, name: str, count: int, pattern: str | None = None) -> list[float]:
        """Take `count` values from under the next comment that starts with `name` or `pattern`."""
        return self.vector(self.find(name, pattern), count)

    def count(self, name: str, low: int, high: int, pattern: str | None = None) -> int:
        """Likewise one whole number, from `low` to `high`."""
        return self.whole(self.find(name, pattern), low, high)

    def _priors(self) -> dict[str, tuple[StatedPrior, ...]]:
        fleets, surveys = len(self.fleets), len(self.surveys)
        blocks = (
            ("r0", "R0", "r0", 1),
            ("steepness", "h (steepness)", "h steepness", 1),
            ("natural_mortality", "M (natural mortality)", None, self.sexes),
            ("deviations", "log rec dev prior", None, 1),
            ("initial_recruitment", "Initial R", None, 1),
            ("initial_harvest_rate", "Initial u", "ini?tial u", self.sexes),
            ("fleet_full", "S fullest", "s full", fleets),
            ("fleet_male_shift", "S full delta", None, fleets),
            ("fleet_log_left", "Log variance of left side", None, fleets),
            ("fleet_log_right", "Log variance of right", None, fleets),
            ("cpue_log_q", "Log q CPUE", None, len(self.cpues)),
            ("survey_log_q", "Log q Survey", None, surveys),
            ("survey_full", "Survey L full", "survey [ls] full", surveys),
            ("survey_male_shift", "Survey L full delta", "survey [ls] full delta", surveys),
            ("survey_log_left", "Survey variance L", None, surveys),
            ("survey_log_right", "Survey variance R", None, surveys),
        )
        width = len(StatedPrior.model_fields)
        return {
            key: priors_in(name, self.table(self.find(name, pattern), count, width))
            for key, name, pattern, count in blocks
        }


def _unique_names(text: str, fleets: int, cpues: int, surveys: int) -> list[list[str]]:
    names = [
        _names(text, "commercial gears", "projection parameters", "Fleet", fleets),
        [f"{n} CPUE" for n in _names(text, "cpue indices", "survey indices", "Series", cpues)],
        _names(text, "survey indices", "commercial gears", "Survey", surveys),
    ]
    every = [name for group in names for name in group]
    if len(set(every)) == len(every):
        return names
    counted = iter(f"{name} {position}" for position, name in enumerate(every, 1))
    return [[next(counted) for _ in group] for group in names]


def _names(text: str, start: str, stop: str, stem: str, count: int) -> list[str]:
    """The names listed in comments, if there is one for each series."""
    lines = [line.strip('#", \t') for line in text[:20_000].split("\n") if line.strip('#", \t')]
    folded = list(map(fold, lines))
    if start in folded and stop in folded:
        listed = lines[folded.index(start) + 1 : folded.index(stop)]
        if len(listed) == count:
            return [" ".join(name.split()) for name in listed]
    return [f"{stem} {position + 1}" for position in range(count)]
