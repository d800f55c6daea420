"""`python -m validation` writes docs/methods/validation.md."""

import sys
from collections.abc import Sequence
from pathlib import Path

from mse_app.compute.pool import prepare_process
from validation import page
from validation.paper import Paper
from validation.papers import PAPERS


def main(papers: Sequence[Paper] = PAPERS, path: Path = page.PATH) -> int:
    """A miss is written like any other result. It is the tests that fail on it."""
    sections = [section for paper in papers for section in paper.sections]
    if missing := sorted({what for section in sections for what in section.missing()}):
        print(f"{path.name} was not written, because it needs:", file=sys.stderr)
        print(*(f"  {what}" for what in missing), sep="\n", file=sys.stderr)
        print(
            "Sample files cannot ship, and docs/methods/validation.md says where they come from. "
            "MSE_WORKSHOP_SHARED names the folder that holds samples/.",
            file=sys.stderr,
        )
        return 2
    for section in sections:
        print(section.title, file=sys.stderr, flush=True)
        for check in section.checks():
            if check.met is False:
                print(f"  missed: {check.name}", file=sys.stderr)
    path.write_text(page.published(page.draft(papers)), encoding="utf-8")
    return 0


if __name__ == "__main__":
    prepare_process()
    sys.exit(main())
