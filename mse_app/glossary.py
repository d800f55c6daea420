"""The field's terms in plain words."""

import re
from dataclasses import dataclass

from mse_app.i18n import _
from mse_core.messages import N_


@dataclass(frozen=True)
class Term:
    """`forms` lists the ways in which it is written, with | between them."""

    name: str
    forms: str
    meaning: str

    @property
    def pattern(self) -> str:
        """For Python and JavaScript alike, so with no look-behind, which Safari 15 lacks.

        Its first group is the term.
        """
        forms = sorted(_(self.forms).split("|"), key=len, reverse=True)
        return rf"(?:^|[^\wÀ-ÿ])({'|'.join(forms)})(?![\wÀ-ÿ])"

    def find(self, text: str) -> re.Match[str] | None:
        return re.search(self.pattern, text, re.IGNORECASE)


TERMS = (
    Term(
        N_("Procedure"),
        N_("procedure|procedures"),
        N_(
            "A recipe, agreed in advance, that turns each year's data into a quota. It is also "
            "called a management procedure."
        ),
    ),
    Term(
        N_("Scenario"),
        N_("scenario|scenarios"),
        N_(
            "One account of how the stock works and how large it is now. Several fit the data, "
            "and nobody knows which is true."
        ),
    ),
    Term(
        N_("Future"),
        N_("future|futures"),
        N_(
            "One simulated run of the years ahead, with its own luck in young fish and surveys. "
            "Scientists call it a replicate. Every procedure meets the same ones."
        ),
    ),
    Term(
        N_("Median"),
        N_("median|medians|typical"),
        N_(
            "The middle result, or the typical one: half of the futures come out higher, and half"
            " lower. A risk shows its mean instead, because a median would hide the bad futures."
        ),
    ),
    Term(
        N_("Quota"),
        N_("quota|quotas"),
        N_("The most that may be caught in a year. It is also called the catch limit, or TAC."),
    ),
    Term(
        N_("Unfished stock"),
        N_("unfished|B0"),
        N_(
            "The average weight of spawning fish if there were no fishing (B0). Stock size is "
            "given as a share of it."
        ),
    ),
    Term(
        N_("Spawning stock"),
        N_("spawning|spawners"),
        N_("The total weight of the fish that are old enough to breed."),
    ),
    Term(
        N_("Fishable stock"),
        N_("fishable"),
        N_("The total weight of the fish that the fishery's gear can catch."),
    ),
    Term(
        N_("Harvest rate"),
        N_("harvest rate|overfishing|Uref"),
        N_(
            "The share of the fishable stock that is caught in a year. Overfishing means a rate "
            "above the one that gives the greatest long-term catch."
        ),
    ),
    Term(
        N_("Maximum sustainable yield"),
        N_("MSY|BMSY|UMSY|FMSY"),
        N_(
            "MSY is the greatest average catch that the stock can give in the long run. BMSY is "
            "the stock size that gives it, and UMSY or FMSY the rate of fishing."
        ),
    ),
    Term(
        N_("Zones"),
        N_("zone|zones|Critical|Cautious|Healthy"),
        N_(
            "Canadian policy calls a stock Critical under 40% of BMSY, Healthy over 80% of it, "
            "and Cautious in between."
        ),
    ),
    Term(
        N_("Conservation limit"),
        N_("conservation limit|safe years"),
        N_("20% of the unfished stock. Below it, the stock may produce far fewer young fish."),
    ),
    Term(
        N_("Survey"),
        N_("survey|surveys"),
        N_(
            "Fishing that is done in the same way each year, to show whether the stock is rising "
            "or falling. Each year's value has a large error."
        ),
    ),
    Term(
        N_("Catch rate"),
        N_("catch rate|catch rates"),
        N_(
            "The catch from one unit of effort, such as a trap (CPUE). It can stay high while a "
            "stock falls."
        ),
    ),
    Term(
        N_("Assessment"),
        N_("assessment|assessments|estimate"),
        N_(
            "A model's estimate of the stock, from the data so far. It can be wrong, and the "
            "simulations include that."
        ),
    ),
    Term(
        N_("Production model"),
        N_("production model"),
        N_(
            "An assessment that treats the stock as one lump, which grows fastest when it is "
            "about half its unfished size."
        ),
    ),
    Term(
        N_("Catch-age model"),
        N_("catch-age model"),
        N_(
            "An assessment that follows each year's young through their lives, using the ages of "
            "sampled fish."
        ),
    ),
    Term(
        N_("Rule"),
        N_("rule|rules"),
        N_(
            "The part of a procedure that says how hard to fish at each stock level. It is also "
            "called a harvest control rule."
        ),
    ),
    Term(
        N_("Recruitment"),
        N_("recruitment|young fish"),
        N_("The young fish that join the stock each year. Their number swings widely."),
    ),
    Term(
        N_("Steepness"),
        N_("steepness"),
        N_(
            "How well recruitment holds up when the stock is at 20% of unfished. A higher value "
            "rebuilds faster."
        ),
    ),
    Term(
        N_("Natural mortality"),
        N_("natural mortality|natural deaths"),
        N_("The yearly rate of deaths from all causes but fishing (M)."),
    ),
    Term(
        N_("Objective"),
        N_("objective|objectives"),
        N_(
            "Something that the room wants, stated so that it can be tested: what, how much, "
            "when, how surely and in which scenarios."
        ),
    ),
    Term(
        N_("Trade-off"),
        N_("trade-off|trade-offs|frontier"),
        N_(
            "What must be given up of one good thing to get more of another. The frontier joins "
            "the best combinations that were found."
        ),
    ),
    Term(
        N_("Monte Carlo error"),
        N_("Monte Carlo|within noise"),
        N_(
            "How far a result might move if other futures were drawn. Four times as many futures "
            "halve it. It does not cover errors in the scenarios themselves."
        ),
    ),
    Term(
        N_("Stress test"),
        N_("stress"),
        N_(
            "A future that is worse than the scenarios expect, used to find where a procedure "
            "breaks."
        ),
    ),
    Term(
        N_("False alarm"),
        N_("false alarm|false alarms"),
        N_(
            "An observation that falls outside the projected range by luck alone, although the "
            "scenarios are right. The more values are checked, the likelier one becomes."
        ),
    ),
    Term(
        N_("Seed"),
        N_("seed"),
        N_(
            "The number that picks the random futures. The same seed always gives the same results."
        ),
    ),
    Term(
        N_("Reference point"),
        N_("reference point|reference points"),
        N_("A true stock size or rate of fishing by which outcomes are judged, such as BMSY."),
    ),
    Term(
        N_("Control point"),
        N_("control point|control points"),
        N_(
            "A stock size at which a rule cuts back or closes, or the rate at which it fishes. "
            "It comes from the assessment, so it can be wrong."
        ),
    ),
    Term(
        N_("Fishing rate"),
        N_("fishing rate"),
        N_(
            "The yearly rate of deaths from fishing (F). At 0.1, about a tenth of the fishable "
            "stock is caught."
        ),
    ),
    Term(
        N_("Spawning potential ratio"),
        N_("SPR|spawning potential ratio"),
        N_(
            "What a young fish goes on to spawn in its life, as a share of what it would "
            "without fishing. A lower SPR means harder fishing."
        ),
    ),
    Term(
        N_("Size limit"),
        N_("size limit|size limits"),
        N_("The shortest fish that may be kept. Shorter ones must be put back."),
    ),
    Term(
        N_("Legal and undersized fish"),
        N_("legal fish|legal-sized|undersized|small fish"),
        N_(
            "Legal fish are at least as long as the size limit. Undersized fish, also called "
            "sublegal, are shorter."
        ),
    ),
    Term(
        N_("Release"),
        N_("release|releases|released"),
        N_(
            "Putting an undersized fish back in the sea. It does not count against the quota, but "
            "some released fish die, and more from some gears than from others."
        ),
    ),
    Term(
        N_("Full retention"),
        N_("full retention"),
        N_(
            "Every fish that is caught is landed, whatever its size, and counts against the quota. "
            "None is released."
        ),
    ),
    Term(
        N_("Fleet share"),
        N_("fleet share|share of the quota|shares of the quota|set share"),
        N_(
            "The part of the quota that goes to one fleet: the boats that use one kind of gear. "
            "Gears catch different sizes of fish, so the shares affect the stock."
        ),
    ),
)
