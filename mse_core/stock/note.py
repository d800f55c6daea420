"""Things to tell the person who brings a stock, kept translatable."""

import re

from pydantic import Field

from mse_core.messages import N_, plain_number
from mse_core.record import Record

# Doubts that stay with a stock for as long as it is used
CAUTIONS = {
    "data-changed": N_(
        "This stock's data or biology have changed since its history was fitted, so its scenarios "
        "do not reflect them. Import it again, or run: "
        "mse-workshop condition --stock FOLDER --write"
    ),
    "size-undetermined": N_(
        "The data cannot determine the size of this stock: one three times as large fits about "
        "as well. Do not rely on its tonnages or on its present status."
    ),
    "not-converged": N_(
        "The fit to this stock's history did not converge. Do not rely on the results. Check "
        "the life history and which column is which."
    ),
    "made-up-survey": N_(
        "This stock has no index of abundance. Its past survey is made up, and its present "
        "status is an assumption."
    ),
    "simulated-past": N_(
        "The past survey and age samples that procedures read for this stock are simulated. Use "
        "it to compare rules, not to set next year's quota."
    ),
    "printed-percentiles": N_(
        "This stock is rebuilt from the ranges that its assessment printed, not from its data, and "
        "its past catch and survey are stand-ins. The chance that the stock grows is unreliable, "
        "because its real mix of ages is not known. Do not set a quota by it."
    ),
    "unlike-assessment": N_(
        "Some of this stock's figures differ from its assessment's by more than they should. See "
        "the comparison with the assessment before relying on the results."
    ),
    "cohort-analysis": N_(
        "This stock is our own quick cohort analysis of an assessment's data. It is not the "
        "accepted assessment, and may differ much from it. Do not set a quota by it."
    ),
    "replay-edited": N_(
        "The figures of a scenario were edited after its assessment was imported, so it is no "
        "longer the assessment's stock. Import it again to undo that."
    ),
    "steps-not-years": N_(
        "This stock's assessment may call each season a year. Years, ages, rates, catches, quotas "
        "and MSY are all per step of that model, and not per calendar year."
    ),
    "given-numbers": N_(
        "This stock starts from the numbers at age that an assessment gave, with no history "
        "of catches, and its survey is simulated. It leaves out doubt about the present stock "
        "size, so the real range of futures is wider."
    ),
}


class Note(Record):
    """A sentence with {fields}. `parameter` names the form's field that it is about, if any."""

    template: str = Field(description="The sentence in English, with a `{name}` for each value.")
    values: dict[str, int | float | str] = Field(default={}, description="The values, by name.")
    warning: bool = Field(default=False, description="It casts doubt on a result.")
    parameter: str | None = Field(default=None, description="The setting that it is about.")

    @property
    def is_plain(self) -> bool:
        """Whether its braces hold the names of its values and no more, as a stored one must."""
        parts = re.split(r"\{([a-z_]+)\}", self.template)
        return set(parts[1::2]) <= self.values.keys() and not {"{", "}"} & set("".join(parts[::2]))

    def text(self) -> str:
        """In English. Years and counts are integers, and are not rounded."""
        rounded = {k: float(f"{v:.4g}") for k, v in self.values.items() if isinstance(v, float)}
        shown = self.values | {name: plain_number(value) for name, value in rounded.items()}
        return self.template.format(**shown)


def remark(template: str, /, **values: float | str) -> Note:
    """A note that only informs."""
    return Note(template=template, values=values)


def warning(template: str, /, **values: float | str) -> Note:
    """A note that casts doubt on a result."""
    return Note(template=template, values=values, warning=True)
