"""The blocks of an iSCAM report: each name on a line of its own, above its numbers."""

import re

import numpy as np

from mse_core.formats.admb import AdmbRow, parse_numbers
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.registry import InputFile
from mse_core.messages import N_
from mse_core.numerics.arrays import Array

_NAMED = re.compile(r"(?!(?i:nan|inf)\b)([A-Za-z_]\S*)\s*(.*)")
_FILE_NAME = re.compile(r".*\.(dat|ctl|pfc)", re.IGNORECASE)
# What the estimates that are read already sum up, or what follows from them
KNOWN = {
    Unused.IDLE: (
        r"narea|ngroup|nsex|syr|nyr|sage|nage|ngear|yrs|ctrl|theta_control|[nd]_\w*[cC]ontrols?"
        r"|a_sage|a_nage|n_A_\w+|nAgears|nit|nItNobs|n_it_nobs|sel_blocks|isel_type"
    ),
    Unused.OUTPUT: (
        r"f|objfun|ObjectiveFunction|nlvec\w*|ro|rbar|rinit|kappa|steepness|m|rho|vartheta|varphi"
        r"|sig|age_tau2|la|wa|ma|dCatchData|obs_ct|eta|q|qt|d3_survey_data|iyr|it|pit|it_hat|it_wt"
        r"|epsilon|dWt_bar|d3_wt_(mat|dev|avg)|wt_obs|fec|ft|ut|vax|[FZN]|so|beta|s?bo|v?bt|rt"
        r"|ln_rt|delta|rep_rt|(obs_)?annual_mean_weight|[fb]?msy|[UF]msy|rt3|future_bt4?|sel_par\d*"
        r"|(d3_)?A(hat|_hat|_nu)?\d*|log_rec_devs|log_ft|nscaler|Neff"
    ),
}


class IscamReport(Ledger):
    """A report's blocks, which are parsed, and count as used, only when they are asked for.

    Versions name some blocks differently, so methods take several `names` and use the first found.
    """

    def __init__(self, file: InputFile) -> None:
        super().__init__(file.name)
        self._blocks: dict[str, list[tuple[int, str]]] = {}
        name, lines = "", []
        for line, content in enumerate(map(str.strip, file.text.split("\n")), 1):
            if content.startswith("#") or (not self._blocks and _FILE_NAME.fullmatch(content)):
                continue
            if named := _NAMED.fullmatch(content):
                name, content = named.groups()
                name = f"{name} (#{line})" if name in self._blocks else name
                lines = self._blocks.setdefault(name, [])
                self.meet(line, name)
                lines.append((line, content))
            elif content:
                self.meet(line, name or f"#{line}")
                lines.append((line, content))

    def __contains__(self, name: str) -> bool:
        return any(content for _, content in self._blocks.get(name, ()))

    def rows(self, *names: str) -> list[AdmbRow]:
        """The rows of a block, or none."""
        for name in filter(self.__contains__, names):
            lines = self._blocks[name]
            self.use(*(line for line, _ in lines))
            return [AdmbRow(self.file, n, parse_numbers(self.file, n, t)) for n, t in lines if t]
        return []

    def first(self, *names: str) -> AdmbRow:
        """The first row of a block that must be there."""
        if not (rows := self.rows(*names)):
            raise self.lacking(names[0])
        return rows[0]

    def positive(self, *names: str) -> float:
        """A block's first value, which must be above 0."""
        row = self.first(*names)
        if row.values[0] <= 0:
            template = N_("{file}, line {line}, {column}: '{value}' must be above 0.")
            raise row.fault(template, names[0], row.values[0])
        return row.values[0]

    def by_age(self, ages: int, *names: str) -> Array:
        """A table as [row, age], without the columns that label its rows. It may be empty."""
        rows = self.rows(*names)
        for row in rows:
            row.check_length(names[0], *range(ages, ages + 6))
        return np.array([row.values[-ages:] for row in rows]).reshape(-1, ages)
