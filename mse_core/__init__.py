"""Management strategy evaluation for fisheries. What is exported here is the public API.

Catch and biomass are in the stock's `unit`. The examples start from `import mse_core`.
"""

from mse_core.api import (
    Evaluation,
    GridEvaluation,
    assess,
    breaking_points,
    check,
    decision_table,
    evaluate,
    grid,
    history,
    import_stock,
    livelihoods,
    rebuilding,
    reference_points,
    survey_worth,
)
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.messages import AdviceWarning, InputError
from mse_core.procedure.own import Data, Slider, add_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock

__all__ = [
    "AdviceWarning",
    "Data",
    "Evaluation",
    "GridEvaluation",
    "InputError",
    "Run",
    "Slider",
    "Stock",
    "add_procedure",
    "assess",
    "breaking_points",
    "builtin_stocks",
    "check",
    "decision_table",
    "evaluate",
    "grid",
    "history",
    "import_stock",
    "livelihoods",
    "load_stock",
    "rebuilding",
    "reference_points",
    "survey_worth",
]
