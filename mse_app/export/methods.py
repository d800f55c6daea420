"""The report's account of the methods, for the stock and procedures that were used."""

from collections.abc import Sequence

from mse_app.export.blocks import Block, Items, Text
from mse_app.figures.parts.results import Entry
from mse_app.i18n import _
from mse_app.zone_words import zones_text
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock

REFERENCES = (
    "Cox, S.P., Kronlund, A.R. and Wyeth, M.R. (2010). Development of precautionary management "
    "strategies for the British Columbia sablefish (Anoplopoma fimbria) fishery. "
    "DFO Can. Sci. Advis. Sec. Res. Doc. 2009/043.",
)
_ADVICE_REFERENCES = (
    "Hamel, O.S. (2005). Rebuilding update for Pacific Ocean Perch. Northwest Fisheries Science "
    "Center, National Marine Fisheries Service.",
    "Edwards, A.M., Haigh, R. and Starr, P.J. (2012). Pacific Ocean Perch (Sebastes alutus) stock "
    "assessment for the west coast of Vancouver Island, British Columbia.",
)
_RELEASES_REFERENCE = (
    "Cox, S.P., Kronlund, A.R., Lacko, L. and Jones, M. (2023). A revised operating model for "
    "sablefish in British Columbia, Canada in 2016. DFO Can. Sci. Advis. Sec. Res. Doc. 2023/023."
)
_RULES_REFERENCE = (
    "Forrest, R.E., Holt, K.R. and Kronlund, A.R. (2018). Performance of alternative harvest "
    "control rules for two Pacific groundfish stocks with uncertain natural mortality: bias, "
    "robustness and trade-offs. Fisheries Research."
)


def methods(
    stock: Stock, entries: Sequence[Entry], statistics: Sequence[Statistic], *, advice: bool
) -> list[Block]:
    """`advice` says that the report holds a rebuilding plan or a decision table."""
    kinds = {entry.procedure.kind.name: entry.procedure.kind for entry in entries}
    references = [
        *REFERENCES,
        *[_RELEASES_REFERENCE] * bool(stock.size_limit),
        *_ADVICE_REFERENCES * advice,
        *[_RULES_REFERENCE] * any(kind.control_points for kind in kinds.values()),
    ]
    return [
        Text(_("Methods"), "heading"),
        Text(
            _(
                "Rules were tested by closed-loop simulation (Cox et al. 2010). An "
                "age-structured model stands in for the true stock in each scenario. Each year it "
                "yields a survey and samples with errors, the rule sets a quota from those "
                "alone, and the catch is taken. Every rule meets the same random futures."
            )
        ),
        Text(_("Source of the data: {source}.", source=_(stock.source))),
        Items([f"{_(kind.title)}. {_(kind.explanation)}" for kind in kinds.values()]),
        Text(
            _(
                "Each statistic but risk 3 is taken within one future. Weighted results pool the "
                "futures of all scenarios, each weighted by its scenario. Monte Carlo errors come "
                "from resampling the futures, in the same way for every rule. Objectives are "
                "applied in order, as in section 6.1 of Cox et al. (2010)."
            )
        ),
        Text(
            _(
                "A risk is shown as its mean over the futures, with the worst scenario beside it "
                "where scenarios are pooled. An objective that takes the median says so."
            )
        ),
        Text(zones_text(stock)),
        Items([f"{_(statistic.label)}. {_(statistic.explanation)}" for statistic in statistics]),
        Text(_("References"), "subheading"),
        Items(references),
    ]
