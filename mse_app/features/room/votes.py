"""What a closed poll says: which rule most people prefer, and which most can live with."""

from collections.abc import Callable, Sequence

from babel.lists import format_list

from mse_app.figures.parts.results import Entry
from mse_app.figures.poll import Support
from mse_app.i18n import _, language
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Poll


def last_closed(workshop: Workshop) -> Poll | None:
    return next((poll for poll in reversed(workshop.polls) if poll.closed), None)


def support_in(poll: Poll, entry_of: Callable[[Kept], Entry]) -> list[Support]:
    """Most first choices first, and among equals, most points."""
    found = [
        Support(entry_of(option), firsts, poll.ranked(option), points)
        for option, points, firsts in poll.tally()
    ]
    return sorted(found, key=lambda one: (one.firsts, one.points), reverse=True)


def leaders(support: Sequence[Support], count: Callable[[Support], int]) -> list[Support]:
    most = max(map(count, support))
    return [one for one in support if count(one) == most]


def poll_findings(poll: Poll, support: Sequence[Support]) -> list[str]:
    """The first is the headline. A tie is called one."""
    if not poll.voters:
        return [_("Nobody voted")]

    def told(some: Sequence[Support], count: int) -> dict[str, object]:
        names = format_list([one.entry.name for one in some], locale=language())
        return {"names": names, "count": count, "voters": poll.voters}

    preferred = leaders(support, lambda one: one.firsts)
    values = told(preferred, preferred[0].firsts)
    if len(preferred) == 1:
        findings = [_("Most preferred: {names} ({count} of {voters})", **values)]
    else:
        findings = [_("A tie for first choice: {names} ({count} of {voters} each)", **values)]
    if poll.asks_approval:
        accepted = leaders(support, lambda one: one.ranked)
        values = told(accepted, accepted[0].ranked)
        findings.append(_("Most people can live with: {names} ({count} of {voters})", **values))
    if (on_points := leaders(support, lambda one: one.points)) != preferred:
        values = told(on_points, 0)
        if len(on_points) == 1:
            findings.append(_("Ahead when all ranks are counted: {names}", **values))
        else:
            findings.append(_("Tied when all ranks are counted: {names}", **values))
    return findings
