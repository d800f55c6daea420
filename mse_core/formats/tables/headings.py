"""What a heading or a file's name says of a series, in English, in French, and in the codes of
ICES, RAM Legacy, CMSY and SPiCT. It is one kind of evidence; `roles` weighs it with the figures.
"""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from mse_core.names import fold

# An "output" is a stock size that a model estimated, and a "result" whatever else it reports.
Kind: TypeAlias = Literal["catch", "index", "output", "result", "error", "length", "other"]
# "whole" is a catch that may include the rest. "extra" is neither landed nor discarded.
Part: TypeAlias = Literal["whole", "landings", "official", "discards", "logged", "extra"]


def any_of(options: str) -> re.Pattern[str]:
    """A pattern for any of these alternatives as whole words."""
    return re.compile(rf"\b({options})\b")


ERROR = any_of(
    # SD 22 to SD 32 are subdivisions of the Baltic.
    r"cvs?|r?se|sd(?! (2[2-9]|3[0-2])\b)|logsd|logse|std|stdev|stderr|sigma|errors?|erreurs?"
    r"|ecart type"
)
METHOD = any_of(
    r"\w*trawl\w*|\w*lines?|\w*seine\w*|\w*nets?|traps?|pots?|hooks?|dredges?|troll|ll|ps|jigs?"
    r"|chalut\w*|palangres?|sennes?|casiers?|filets?|dragues?"
)
GEAR = any_of(
    rf"{METHOD.pattern}|fleets?|flott\w+|gears?|engins?"
    r"|commercial\w*|artisanal\w*|industri\w+|inshore|offshore|cotiere?|hauturiere?|domestic"
    r"|recreati\w+|sport\w*|subsistence|foreign|etrangere?s?|research|fixed|mobile"
)
_PARTS: dict[Part, re.Pattern[str]] = {
    "logged": any_of(r"bms|logbook registered discards"),
    "extra": any_of(r"ibc|unallocated|unreported|misreported|iuu"),
    "discards": any_of(r"discards?|discarded|rejets?|unwanted"),
    "official": any_of(r"official|officiel(le)?s?"),
    "landings": any_of(r"landings?|landed|debarquements?|retained|wanted"),
}
_CATCH = any_of(
    r"catch(es)?|landings?|landed|removals?|yield|harvest|captures?|prises?|ct|obs c"
    r"|debarquements?|discards?|rejets?|obsc|ibc|unallocated"
)
_CATCH_RATE = any_of(
    r"[cl]pue(stand|raw|smooth)?|pue|cpu?e|catch rates?|catch per|taux de (?!rejet)\w+"
    r"|\w+ par unite"
)
_SURVEY = any_of(r"surveys?|releves?|campagnes?|acoustic|acoustique")
_INDEX = any_of(r"index|indexes|indices?|abundance|abondance|biomasse?|obs i|obsi|bt")
_OUTPUT = any_of(
    r"ssb|tsb|bsr|tbiomass|stock ?size|(spawning|spawner|total)( stock)? biomass|spawn bio"
    r"|biomasse (totale|reproductrice|feconde|du stock\w*)"
)
_FITTED = any_of(r"pred|predicted|fitted|expected|predite?s?|ajustee?s?")
_RESULT = any_of(
    r"fishing ?(pressure|mortality)|mortalite par peche|fbar|yield ?ssb|custom(series)?"
    r"|[bf] ?(lim|pa|msy|mgt|management)|msy ?btrigger|^f (landings|discards|ibc|unallocated)$"
)
_OTHER = any_of(
    r"effort|tac|quota|limit|price|prix|recruit\w*|recrutement|lengths?|longueurs?|temp\w*"
    r"|tailles?|notes?|comments?|harvest rate|timing|month|mois|advice|advised|stdevfac\w*"
)
_LENGTH = any_of(r"lengths?|len|longueurs?|tailles?|(mean|average|avg) size|fl")
_MEAN = any_of(r"mean|average|avg|moy\w*")
_MEAN_LENGTH = any_of(r"l ?(mean|bar|moy)|(mean|avg) ?l(en(gth)?)?|^ml( [cm]m)?$")
_CENTIMETRES = any_of(r"[cm]m")
_NOT_AN_AMOUNT = any_of(
    r"rates?|ratio|taux|percent\w*|pct|prop|proportion|fraction|share|cumul\w*|revenue|usd|cad|eur"
    r"|mean weight|units"
)
_IDENTIFIER = any_of(r"id|key|code")
_TOTAL = any_of(r"totals?|totales?|totaux|tot|sum|all")
_REMAINDER = any_of(r"others?|autres?")
_UNITS = {
    "kt": any_of(r"kt|(1 ?)?000 ?s? (t|mt|tonnes|tons)|thousand (t|tonnes|tons)"),
    "t": any_of(r"t|mt|tonnes?|tons?"),
    "kg": any_of(r"kgs?"),
    "lb": any_of(r"lbs?|pounds|livres"),
    "fish": any_of(r"numbers?|nombres?|individuals|pieces|e 0\d"),
}
_FILLER = any_of(
    r"of|in|the|de|des|du|en|ices|wg|estimated?s?|obs|observed|annual|annuel(le)?s?|weight|poids"
    r"|value|(fleet|gear|area|sector)s|countries|combined"
)
# Whole headings, before any unit: too short to be trusted inside a longer one
_CODES: dict[Kind, re.Pattern[str]] = {
    "catch": re.compile(r"tc|tcbest|tl|recc|bycat"),
    "index": re.compile(r"survb"),
    "output": re.compile(r"tb|tbbest|tn|ssb"),
    "result": re.compile(r"f|r|rec|er|erbest|[a-z]+div[a-z]+"),
    "other": re.compile(r"cpair|cadvised"),
}
_CODED_PARTS: dict[str, Part] = {"tl": "landings", "recc": "extra", "bycat": "extra"}
_STEMS = "catch|landings|discards|removals|ssb|tsb|tbiomass|stocksize|index|cpue|recruit|fishing"
_GLUED = re.compile(
    rf"\b(low|high|official|unallocated|total|f)(?={_STEMS})|\b({_STEMS})(?=(low?|hi|high|cv|s[de])\b)"
)


@dataclass(frozen=True)
class Heading:
    """What a heading says of a series.

    Of a catch, `fleet` holds the words that say whose it is, and `total` whether it is called one.
    A `coded` heading is known only by an abbreviation, which could be a fleet's name too.
    """

    kind: Kind | None
    part: Part | None = None
    fleet: frozenset[str] = frozenset()
    total: bool = False
    unit: str = ""
    coded: bool = False


def words(name: str) -> str:
    """Folded words, also split where case or digits change: "seSWO1" gives "se swo 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name)
    return _GLUED.sub(r"\g<0> ", fold(spaced))


def read_heading(name: str) -> Heading:
    """What a heading says of its series, on its own."""
    rest = words(name)
    unit = next((unit for unit, pattern in _UNITS.items() if pattern.search(rest)), "")
    code = re.split(r"[-( ]", name.casefold())[0]
    if re.fullmatch(r"[a-zA-Z]+(-.*| ?\(.*\))?", name) and _kind(name) in (None, "output"):
        for kind, pattern in _CODES.items():
            if pattern.fullmatch(code):
                # RAM Legacy numbers its fleets: TC-1-MT.
                fleet = frozenset(re.findall(r"(?<=-)\d+(?=-|$)", name))
                total = code[:2] == "tc" and not fleet
                return Heading(kind, _CODED_PARTS.get(code), fleet, total, unit, True)
    part = next((part for part, pattern in _PARTS.items() if pattern.search(rest)), None)
    total = bool(_TOTAL.search(rest)) and not _REMAINDER.search(rest)
    for pattern in (*_PARTS.values(), _CATCH, _TOTAL, *_UNITS.values(), _FILLER):
        rest = pattern.sub("", rest)
    return Heading(_kind(name), part, frozenset(rest.split()), total, unit)


def _kind(name: str) -> Kind | None:
    text = f"{words(name)} , {fold(name)}"
    rate, catch = _CATCH_RATE.search(text), _CATCH.search(text)
    observed = rate or _SURVEY.search(text) or re.search(r"\b(index|indice)", text)
    not_amount = _NOT_AN_AMOUNT.search(text) or re.search("[%$€£]", name)
    divided = re.search(r"/ ?(biomass|ssb|tsb|msy|tac)", name, re.IGNORECASE)
    spaced = words(name)
    length = _MEAN_LENGTH.search(spaced) or (_LENGTH.search(spaced) and _MEAN.search(spaced))
    # Only the mean of a whole catch will do: not a survey's, an age's, or its error.
    partial = rate or _SURVEY.search(text) or ERROR.search(spaced) or re.search(r"\bages?\b", text)
    rules: tuple[tuple[object, Kind], ...] = (
        (length, "other" if partial else "length"),
        (not rate and _OTHER.search(text), "other"),
        (catch and divided, "other"),
        (ERROR.search(words(name)), "error"),
        (not observed and _RESULT.search(words(name)), "result"),
        (_FITTED.search(text) and (catch or observed), "result"),
        (not observed and not catch and _OUTPUT.search(text), "output"),
        (rate or _INDEX.search(text), "index"),
        (catch and not_amount, "other"),
        (catch, "catch"),
        (observed, "index"),
        (_IDENTIFIER.search(text) or _CENTIMETRES.search(text), "other"),
    )
    return next((kind for found, kind in rules if found), None)


def kind_of(name: str) -> Kind | None:
    """Whether a heading names a catch, an index or something else. None if it does not say."""
    return read_heading(name).kind


def role_in_title(title: str) -> Literal["catch", "index", "error"] | None:
    """The role that a file's or sheet's name gives all its columns, as JABBA's names do."""
    text = words(title)
    catch = _CATCH.search(text) or text.startswith(("catch", "landing"))
    index = any(p.search(text) for p in (_CATCH_RATE, _INDEX, _SURVEY)) or text.startswith("cpue")
    if ERROR.match(text) or (index and ERROR.search(text)):
        return "error"
    return None if bool(catch) == index else "catch" if catch else "index"


def is_survey(name: str) -> bool:
    """Whether the name has a word for a scientific survey."""
    return bool(_SURVEY.search(words(name)))


def is_catch_rate(name: str) -> bool:
    """Whether it names a fishery's catch per unit effort, and not a survey's."""
    return bool(_CATCH_RATE.search(words(name))) and not is_survey(name)
