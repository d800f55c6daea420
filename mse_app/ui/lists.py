"""A workshop's lists on the page, and the actions that remove and bring back any item."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from dash import html

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.slots import Children, Reply, Target, action, aria
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Aim, FacilitatorNote, Item, ItemT, Kept, Later, Variant, present
from mse_core.messages import InputError, unknown
from mse_core.performance.livelihoods import lacks_prices

# A button's label and its action
Act: TypeAlias = tuple[str, str]

_KINDS: dict[str, type[Item]] = {
    kind.letter: kind for kind in (Kept, Aim, Variant, FacilitatorNote, Later)
}


def item_row(target: str, name: str, words: Children, acts: Sequence[Act]) -> Children:
    buttons = [
        widgets.button(label, act, target, "quiet small", **aria(label=f"{label}: {name}"))
        for label, act in acts
    ]
    return html.Li([html.Div(words), html.Div(buttons, className="buttons")])


def item_list(
    items: Sequence[ItemT],
    describe: Callable[[ItemT], tuple[str, Children]],
    acts: Sequence[Act] = (),
    css: str = "",
) -> Children:
    """`describe` gives an item's name and what is shown for it. Removed items come last."""
    rows = [item_row(i.id, *describe(i), [*acts, (_("Remove"), "remove")]) for i in present(items)]
    parts: list[Children] = [html.Ul(rows, className=f"list {css}")]
    if removed := [item for item in items if item.removed]:
        rows = [item_row(i.id, *describe(i), [(_("Bring back"), "restore")]) for i in removed]
        parts += [html.H3(_("Removed")), html.Ul(rows, className="list removed")]
    return parts


def _set_removed(editor: Editor, target: str, removed: bool) -> None:
    if (kind := _KINDS.get(target[:1])) is None:
        raise unknown("item", target, _KINDS)

    def edit(workshop: Workshop) -> Workshop:
        item = workshop.find(kind, target).replace(removed=removed)
        if isinstance(item, Aim) and not removed and lacks_prices(workshop.stock, item.objective):
            raise InputError("That objective needs prices or costs. Enter them under Livelihoods.")
        return workshop.put(item)

    editor.change(edit)


@action("remove")
def _remove(editor: Editor, target: Target) -> Reply:
    _set_removed(editor, target, True)
    return Reply(notice=_("Removed. You can bring it back from the end of the list."))


@action("restore")
def _restore(editor: Editor, target: Target) -> Reply:
    _set_removed(editor, target, False)
    return Reply(notice=_("It is back."))
