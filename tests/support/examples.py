"""Finds the commands and the Python examples in Markdown."""

import re
import shutil
import textwrap
from dataclasses import dataclass

from tests.support.processes import ROOT

# The text of each page, by its path in the repository
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
}

_BLOCK = re.compile(
    r"^(?P<margin> *)```(?P<language>\w*)\n(?P<fenced>(?s:.*?))^(?P=margin)```"
    r"|(?<=\n\n)(?P<indented>(?: {4}.*\n|\n(?= {4}))+)",
    re.M,
)
# Programs that need not be on the PATH here
_OURS = re.compile(r"(mse-workshop|make|py|python3?|pip|gunicorn|docker|\.(venv|ci)[/\\].*)$")
_SETTINGS = re.compile(r"[\w-]+:[\w-]+=\S+$")


@dataclass(frozen=True)
class Example:
    """One block of code. It gives `python`, or else shell `commands`."""

    page: str
    line: int
    commands: tuple[str, ...] = ()
    python: str = ""

    def __str__(self):
        return f"{self.page}:{self.line}"


def words(command):
    """From the program on, without the variables that are set for it."""
    return re.sub(r"^(\w+=\S* +)*", "", command).split() or [""]


def examples(page, text):
    for block in _BLOCK.finditer(text):
        before, language = text[: block.start()], block["language"]
        code = textwrap.dedent(block["fenced"] or block["indented"] or "")
        lines = [re.sub(r"(^|\s)#.*", "", x).strip() for x in code.replace("\\\n", "").splitlines()]
        lines = [line.removeprefix("$ ") for line in lines if line]
        place = page, before.count("\n") + 1
        if language == "python" or (not language and re.match(r"(import|from) \w", code)):
            yield Example(*place, python=code)
        elif language in ("sh", "bash", "shell") or (not language and any(map(_is_command, lines))):
            yield Example(*place, tuple(lines))
        elif not language and lines and all(map(_SETTINGS.match, lines)):
            # A scenario or a procedure by itself, which its heading tells apart
            heading = re.findall(r"^#+ (.*)", before, re.M)[-1]
            option = "--scenario" if "scenario" in heading.lower() else "--procedure"
            given = " ".join(f"{option} {line}" for line in lines)
            yield Example(*place, (f"mse-workshop run --replicates 2 --years 1-8 {given}",))


def prose(text):
    """The text without its blocks of code."""
    return _BLOCK.sub("", text)


def mentions(text):
    """Commands within a sentence or a table, which may hold placeholders."""
    return re.findall(r"`((?:mse-workshop|make) [^`]+)`", prose(text))


def _is_command(line):
    program, *rest = words(line)
    # An equation may start with a program's name, as "w = ..." does.
    return bool(_OURS.match(program) or shutil.which(program)) and "=" not in rest
