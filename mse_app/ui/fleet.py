"""The fleet that a person has picked. It stays theirs while they follow the facilitator."""

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_core.stock.description import Stock

_CHOICE = "my.fleet"
# No fleet's word can start like this.
_ALL = "_all"


class OwnFleet(Provided):
    view: View
    stock: Stock

    @property
    def word(self) -> str | None:
        """None for all fleets together."""
        chosen = self.view.one(_CHOICE, self._options)
        return None if chosen == _ALL else chosen

    @property
    def label(self) -> str:
        return self._options[self.word or _ALL]

    def picker(self) -> Children:
        """Nothing, where one fleet takes the whole quota."""
        if len(options := self._options) == 1:
            return None
        return widgets.select(_CHOICE, _("Your fleet"), options, self.word or _ALL)

    @property
    def _options(self) -> dict[str, str]:
        labels = {word: _(label) for word, label in self.stock.fleet_labels.items()}
        return {_ALL: _("All fleets")} | (labels if len(labels) > 1 else {})


def fleet_caption(fleet: OwnFleet) -> str:
    return f"{fleet.label}."
