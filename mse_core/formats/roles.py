"""Guesses which column is which, from English and French headings and from file names."""

import re
from collections.abc import Sequence
from statistics import median

from mse_core.formats.reading import ERROR_ROLES, Column, Role
from mse_core.messages import N_
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.text import fold


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b")


_ERROR = _any(r"cvs?|se|sd|logsd|logse|std|stdev|stderr|sigma|errors?|erreurs?|ecart type")
_CATCH = _any(
    r"catch(es)?|landings?|landed|removals?|yield|harvest|captures?|prises?|ct|obs c"
    r"|debarquements?|discards?|rejets?|obsc"
)
_CATCH_RATE = _any(r"[cl]pue|pue|cpu?e|catch rates?|catch per|taux de \w+|\w+ par unite")
_SURVEY = _any(r"surveys?|releves?|campagnes?|acoustic|acoustique")
_INDEX = _any(r"index|indexes|indices?|abundance|abondance|biomasse?|obs i|obsi|bt")
_OTHER = _any(
    r"effort|tac|quota|limit|price|prix|lower|upper|lci|uci|lcl|ucl|recruit\w*|recrutement"
    r"|length|longueur|temp\w*|notes?|comments?|harvest rate|timing|month|mois"
)
_TOTAL = _any(r"totals?|totales?|totaux|sum|all")
_LARGEST_LOG_SD = 2


def words(name: str) -> str:
    """Folded words, also split where case or digits change: "seSWO1" gives "se swo 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name)
    return fold(spaced)


def role_in(name: str) -> Role | None:
    text = f"{words(name)} , {fold(name)}"
    rules: tuple[tuple[re.Pattern[str], Role], ...] = (
        (_ERROR, "error"),
        (_CATCH_RATE, "index"),
        (_INDEX, "index"),
        (_CATCH, "catch"),
        (_SURVEY, "index"),
    )
    if _CATCH_RATE.search(text) is None and _OTHER.search(text):
        return "ignore"
    return next((role for pattern, role in rules if pattern.search(text)), None)


def role_in_title(title: str) -> Role | None:
    """The role that a file's or sheet's name gives all its columns, as JABBA's names do."""
    text = words(title)
    catch = _CATCH.search(text) or text.startswith(("catch", "landing"))
    index = any(p.search(text) for p in (_CATCH_RATE, _INDEX, _SURVEY)) or text.startswith("cpue")
    if _ERROR.match(text) or (index and _ERROR.search(text)):
        return "error"
    return None if bool(catch) == index else "catch" if catch else "index"


def is_survey(name: str) -> bool:
    return bool(_SURVEY.search(words(name)))


def is_catch_rate(name: str) -> bool:
    return bool(_CATCH_RATE.search(words(name))) and not is_survey(name)


def guess_roles(tables: Sequence[tuple[str, list[Column]]]) -> tuple[list[Column], list[Note]]:
    """Columns with roles and unique names, from each table's title and columns."""
    columns: list[Column] = []
    unsure: list[int] = []
    for title, own in tables:
        hint = role_in_title(title)
        named = [role_in(column.name) for column in own]
        # A file that is named for its catches may still hold an index, and the other way round.
        mixed = hint in ("catch", "index") and {"catch", "index"} <= set(named)
        if hint == "error" and "catch" in named:
            hint = None
        for column, role in zip(own, named, strict=True):
            fleet = hint == "catch" and role == "index" and "catch" not in named
            if (hint == "error" and role != "ignore") or (fleet and is_survey(column.name)):
                role = hint
            role = role or (None if mixed else hint)
            if role is None and column.values:
                unsure.append(len(columns))
            usable = column.values or (column.fault and role_in(column.name))
            columns.append(
                column.replace(
                    role=role if role and usable else "ignore",
                    fishery_dependent=is_catch_rate(column.name),
                )
            )
    notes = _settle_unsure(columns, unsure) + _leave_out_totals(columns)
    headings = [column.name for column in columns]
    _name_uniquely(columns)
    return columns, notes + _pair_errors(columns, headings)


def _settle_unsure(columns: list[Column], unsure: list[int]) -> list[Note]:
    roles = {column.role for column in columns}
    if len(unsure) == 1 and "catch" in roles and "index" not in roles:
        column = columns[unsure[0]] = columns[unsure[0]].replace(role="index")
        template = N_("{file}: {column} is taken for the index, as it is the only other column.")
        return [warning(template, file=column.file, column=column.name)]
    template = N_("{file}: the heading {column} does not say whether it is a catch or an index.")
    return [warning(template, file=columns[i].file, column=columns[i].name) for i in unsure]


def _leave_out_totals(columns: list[Column]) -> list[Note]:
    notes = []
    for position, total in enumerate(columns):
        parts = [c for c in columns if c.role == "catch" and c is not total]
        if total.role != "catch" or not parts:
            continue
        gap = sum(
            abs(value - sum(part.values.get(year, 0) for part in parts))
            for year, value in total.values.items()
        )
        adds_up = gap <= 0.005 * sum(total.values.values())
        named = _TOTAL.search(words(total.name)) and not any(
            _TOTAL.search(words(part.name)) for part in parts
        )
        if not named and len(parts) == 1 and parts[0].values == total.values:
            # Two fleets may share a catch equally, but two files are more likely to repeat it.
            if parts[0].file != total.file:
                columns[position] = total.replace(role="ignore")
                template = N_("{file}: {column} repeats a catch in {other}, so it is left out.")
            else:
                template = N_("{file}: {column} equals the other catch. Both are counted.")
            notes.append(warning(template, file=total.file, column=total.name, other=parts[0].file))
            break
        if adds_up and (named or len(parts) > 1):
            columns[position] = total.replace(role="ignore")
            template = N_("{file}: {column} is the sum of the other catches, so it is left out.")
            notes.append(remark(template, file=total.file, column=total.name))
        elif named:
            columns[:] = [c.replace(role="ignore") if c in parts else c for c in columns]
            template = N_(
                "{file}: the other catches do not add up to {column}, so only it is used."
            )
            notes.append(warning(template, file=total.file, column=total.name))
    return notes


def _name_uniquely(columns: list[Column]) -> None:
    """An index keeps its heading. The errors under the same heading get the file's name too."""
    taken: set[str] = set()
    for position in sorted(range(len(columns)), key=lambda i: columns[i].role in ERROR_ROLES):
        column = columns[position]
        name, count = column.name, 1
        while name.casefold() in taken:
            name = f"{column.name} ({column.file}{f', {count}' if count > 1 else ''})"
            count += 1
        taken.add(name.casefold())
        columns[position] = column.replace(name=name)


def _pair_errors(columns: list[Column], headings: list[str]) -> list[Note]:
    notes = []
    indices = {i: column for i, column in enumerate(columns) if column.role == "index"}
    for position, column in enumerate(columns):
        if column.role != "error":
            continue
        rest = set(_ERROR.sub("", words(headings[position])).split()) - {"log", "of", "de", "du"}
        own = {i: set(words(headings[i]).split()) for i in indices}
        same = [i for i in indices if own[i] == rest]
        within = [i for i in indices if rest and rest <= own[i]]
        before = [position - 1] if position - 1 in indices else []
        before = [i for i in before if columns[i].file == column.file]
        candidates = (same, within, before, list(indices))
        match = next((found[0] for found in candidates if len(found) == 1), None)
        if match is None or _CATCH.fullmatch(" ".join(rest)):
            columns[position] = column.replace(role="ignore")
            template = N_("{file}: {column} looks like an error, but not that of any one index.")
            notes.append(warning(template, file=column.file, column=column.name))
            continue
        absolute = "cv" not in words(headings[position]).split() and (
            median(column.values.values() or [0]) > _LARGEST_LOG_SD
        )
        role = "absolute-error" if absolute else "error"
        columns[position] = column.replace(role=role, of=indices[match].name)
    return notes
