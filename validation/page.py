"""Lays out docs/methods/validation.md."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from mse_core.api import DEFAULT_SEED
from validation.checks import Bound, Check
from validation.markdown import table
from validation.paper import Block, Gap, Paper
from validation.sources import ROOT

PATH = ROOT / "docs" / "methods" / "validation.md"
_VERDICTS = {True: "met", False: "**missed**", None: ""}

_OPENING = f"""Our figures beside [each paper's](bibliography.md), with seed {DEFAULT_SEED}.
We tuned no parameter to close a gap, but for one selectivity of two-sex sablefish, as its section
says. Where a paper can be read in several ways, however, we mostly took the reading that best gives
its results, so a match is no independent test of that reading. A figure without a tolerance is only
reported. This command computes the whole page from `validation/`, and the tests assert the same
comparisons:"""
_NEEDS = """It takes some minutes, and reads
[assessment files that cannot ship](../reference/built-in-stocks.md#files-that-cannot-ship). They go
under `samples/iscam`, `samples/awatea` and `samples/admb` in the folder that
`MSE_WORKSHOP_SHARED` names."""
_TOLERANCES = """**The tolerances were not set blind.** Most are the error that a separate trial
implementation reached, plus a margin, and some of those are reused for figures of a like kind. The
rest are the rounding of a printed figure, a sampler's usual limits, or our own choice. So "met"
mostly says that we come about as close to the paper as that trial did. It guards against mistakes,
and does not say that the difference is too small to matter. A finding checks an ordering or a
threshold, and holds no figure to the paper's."""
_LOOSE = """**These checks are as loose as a factor of two:** half of the printed figure would be
within their tolerance. A limit on absolute errors over a table is set against that table's median
figure, and is looser still for its smaller ones."""
_CLOSING = """`tests/core` holds both batched fits to plain SciPy fits of the same equations, their
advice to fits with far tighter convergence, and analytic gradients to central differences. It also
checks that without noise an unfished stock stays at B0 and one fished at UMSY settles at BMSY and
MSY, and that the catch equals the biomass removed."""


def draft(papers: Sequence[Paper]) -> str:
    """The page, with the marks of `markdown.figure` still in it and its paragraphs unwrapped."""
    blocks: list[Block] = ["# Validation", _OPENING, "    make validation", _NEEDS]
    blocks += [*_summary(papers), *_tolerances(papers)]
    for paper in papers:
        blocks += [f"## {paper.title}", paper.about]
        for section in paper.sections:
            blocks += [f"### {section.title}", *section.blocks]
    blocks += ["## Checks that do not rest on printed results", _CLOSING]
    return "\n\n".join(filter(None, map(_markdown, blocks)))


def published(draft: str) -> str:
    blocks = re.sub(r"\{±.*?\}", "", draft).split("\n\n")
    return "\n\n".join(_wrapped(b) if _is_prose(b) else b for b in blocks) + "\n"


def _summary(papers: Sequence[Paper]) -> Iterator[str]:
    counts, gaps = [], []
    for paper in papers:
        verdicts = [check.met for s in paper.sections if not s.variant for check in s.checks()]
        counts.append([_link(paper.title), *(str(verdicts.count(v)) for v in (True, False))])
        gaps += [
            f"- {_link(section.title)}: {' '.join(block.text.split())}"
            for section in paper.sections
            for block in section.blocks
            if isinstance(block, Gap)
        ]
    yield table(("Paper", "Checks met", "Missed"), counts)
    if variants := [_link(s.title) for paper in papers for s in paper.sections if s.variant]:
        yield f"Trials of other settings are not counted: {'; '.join(variants)}."
    if gaps:
        yield "The main differences, with or without a tolerance:"
        yield "\n".join(gaps)


def _tolerances(papers: Sequence[Paper]) -> Iterator[str]:
    yield from ("## How strict the checks are", _TOLERANCES)
    rows = []
    for section in (s for paper in papers for s in paper.sections if not s.variant):
        with_verdict = [check for check in section.checks() if check.met is not None]
        if loose := [check for check in with_verdict if check.loose]:
            count, met = f"{len(loose)} of {len(with_verdict)}", sum(bool(c.met) for c in loose)
            names = dict.fromkeys(_short(check) for check in loose)
            rows.append([_link(section.title), count, str(met), "; ".join(names)])
    if rows:
        yield _LOOSE
        yield table(("Section", "Loose checks", "Of them met", "Which"), rows)


def _short(check: Check) -> str:
    """Ratios come by the dozen, and are named by their limit."""
    if isinstance(check, Bound) and check.factor:
        return f"Each factor under {check.limit:g}"
    return check.name


def _markdown(block: Block) -> str:
    if isinstance(block, Gap):
        return ""
    if isinstance(block, str):
        return " ".join(block.split()) if _is_prose(block) else block
    return table((*block[0].HEADER, "Verdict"), ((*c.cells(), _VERDICTS[c.met]) for c in block))


def _is_prose(block: str) -> bool:
    return not block.startswith(("#", "|", "- ", "    ", "```"))


def _wrapped(paragraph: str) -> str:
    return textwrap.fill(paragraph, 100, break_long_words=False, break_on_hyphens=False)


def _link(heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{heading}](#{anchor})"
