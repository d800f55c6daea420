"""The examples in the README and the docs really run. Each block must stand by itself."""

import re

import pytest
from typer.main import get_command

from mse_app.cli.commands import app
from tests.support.examples import PAGES, Example, examples, mentions
from tests.support.reader import Reader, dry_run, installs
from tests.support.repository import clone

EXAMPLES = [example for page, text in PAGES.items() for example in examples(page, text)]
QUICK = ("README.md", "docs/reference/commands.md")


def tiered(example):
    slow = example.page not in QUICK or installs(example)
    return pytest.param(example, id=str(example), marks=[pytest.mark.slow] * slow)


@pytest.mark.parametrize("example", list(map(tiered, EXAMPLES)))
def test_an_example_runs(example, tmp_path):
    if cloned := installs(example):
        clone(tmp_path)
    Reader(tmp_path, cloned).follow(example)


def test_examples_are_found():
    for page in QUICK:
        assert any(e.page == page and e.commands and not installs(e) for e in EXAMPLES), page
    assert any(e.page == "README.md" and "make run" in e.commands for e in EXAMPLES)
    assert any(e.page == "docs/python.md" and e.python for e in EXAMPLES)
    for page, text in PAGES.items():
        found = [e for e in EXAMPLES if e.page == page]
        assert sum(bool(e.python) for e in found) >= text.count("```python"), page
        written = re.findall(r"^\s*(?:\$ |\.venv/bin/)?mse-workshop ", text, re.M)
        assert sum("mse-workshop " in c for e in found for c in e.commands) >= len(written), page


def test_commands_within_sentences_exist_with_their_options():
    top = get_command(app)
    found = {" ".join(line.split()) for text in PAGES.values() for line in mentions(text)}
    assert {line.split()[0] for line in found} == {"make", "mse-workshop"}
    for line in found:
        program, verb, *_ = line.split()
        if program == "make":
            dry_run(line)
        elif not verb.isupper():
            named = top if verb.startswith("-") else top.commands[verb]
            known = {name for p in named.params for name in (*p.opts, *p.secondary_opts)}
            assert set(re.findall(r" (--[\w-]+)", line)) <= known | {"--help"}, line


def test_code_is_told_from_other_blocks():
    text = (
        "# Procedures\n\n    A=1 mse-workshop run \\\n--seed 2  # why\n\nText\n\n    w = a + b\n\n"
        "```toml\nmake = 1\n```\n\n```sh\nunknown\n```\n\n```python\nx = 1\n\n    # y\n```\n\n"
        "    index:window=2\n"
    ).replace("\n--seed", "\n    --seed")
    assert [(e.commands, e.python) for e in examples("page", text)] == [
        (("A=1 mse-workshop run --seed 2",), ""),
        (("unknown",), ""),
        ((), "x = 1\n\n    # y\n"),
        (("mse-workshop run --replicates 2 --years 1-8 --procedure index:window=2",), ""),
    ]


@pytest.mark.parametrize(
    "broken",
    [
        {"commands": ("true", "mse-workshop run --no-such-option")},
        {"commands": ("mse-workshop serve --no-such-option",)},
        {"commands": ("make docs",)},
        {"python": "raise SystemExit(1)"},
    ],
)
def test_a_broken_example_fails(broken, tmp_path):
    with pytest.raises(AssertionError, match=r"no-such-option|make docs|example\.py"):
        Reader(tmp_path, cloned=False).follow(Example("page", 1, **broken))
