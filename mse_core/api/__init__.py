"""The functions that scripts and notebooks call. `mse_core` exports them."""

from mse_core.api.advising import assess, check, decision_table, rebuilding
from mse_core.api.breaking import breaking_points
from mse_core.api.common import (
    ADVICE_REPLICATES,
    DEFAULT_REPLICATES,
    DEFAULT_SEED,
    MAX_SEED,
    StockLike,
    check_futures,
)
from mse_core.api.evaluating import Evaluation, evaluate
from mse_core.api.grids import GridEvaluation, grid
from mse_core.api.livelihoods import livelihoods
from mse_core.api.stocks import (
    history,
    history_table,
    import_stock,
    reference_points,
    reference_table,
)
from mse_core.api.surveying import survey_worth

__all__ = [
    "ADVICE_REPLICATES",
    "DEFAULT_REPLICATES",
    "DEFAULT_SEED",
    "MAX_SEED",
    "Evaluation",
    "GridEvaluation",
    "StockLike",
    "assess",
    "breaking_points",
    "check",
    "check_futures",
    "decision_table",
    "evaluate",
    "grid",
    "history",
    "history_table",
    "import_stock",
    "livelihoods",
    "rebuilding",
    "reference_points",
    "reference_table",
    "survey_worth",
]
