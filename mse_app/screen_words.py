"""The screen's words for what the core's messages call by the command line's names."""

from mse_core.messages import N_

# What a message's {field} may be, other than a parameter or a key in a file
FIELDS = {
    "action": N_("action"),
    "by": N_("The target year"),
    "catch": N_("Catch"),
    "column": N_("column"),
    "criterion": N_("criterion"),
    "download": N_("download"),
    "fleet": N_("fleet"),
    "format": N_("file format"),
    "horizon": N_("The number of years ahead"),
    "index": N_("index of abundance"),
    "item": N_("item"),
    "level": N_("The range"),
    "probability": N_("The chance"),
    "procedure": N_("kind of rule"),
    "replicates": N_("The number of futures"),
    "scenario": N_("scenario"),
    "scenario setting": N_("scenario setting"),
    "seed": N_("Seed"),
    "setting": N_("setting"),
    "statistic": N_("statistic"),
    "stock": N_("stock"),
    "stress test": N_("stress test"),
    "year": N_("The year"),
    "years": N_("The number of years"),
}
# English has no catalogue, so its templates are reworded here, in this order. Other languages
# translate them straight into the screen's words.
PHRASES = {
    "Use assessment=shortcut.": "Choose “Shortcut preview”.",
    "catch-series:agreed=": "",
    "set max_change_years=none": "switch off “…but only in the first years”",
    "recruitment_sd": "“Variation in recruitment”",
    "process_error": "“Error added to every index”",
    "selectivity_50": "“Age at which half can be caught”",
    "maturity_50": "the age at which half are mature",
    "initial_depletion": "“Stock size in the first year”",
    "unfished (depletion)": "unfished",
    "give it (depletion)": "give it as “Stock size in the last year”",
    "last year (depletion)": "last year",
    "as depletion": "as “Stock size in the last year”",
    "(b0)": "(B0)",
    "leave b0": "leave B0",
    "(procedures x scenarios x replicates x years)": "(rules × scenarios × futures × years)",
    "replicates": "futures",
    "} procedures": "} rules",
    "that procedures": "that rules",
    "starting procedure": "starting rule",
    "procedure defaults": "rule defaults",
    "this procedure": "this rule",
    "kind of procedure": "kind of rule",
    "Procedures will": "Rules will",
    "Procedure {": "Rule {",
}


def in_screen_words(template: str) -> str:
    for code, words in PHRASES.items():
        template = template.replace(code, words)
    return template
