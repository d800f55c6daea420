"""A procedure as one paragraph that could go into a management plan."""

from mse_app.i18n import _, ngettext
from mse_app.wording import parameter_value, quantity
from mse_core.messages import Amount, Phrase, Worded
from mse_core.procedure.account import account
from mse_core.procedure.kind import Kind
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock


def plan_text(stock: Stock, procedure: Procedure) -> str:
    """Every setting that has an effect is in it."""
    sentences = [_filled(stock, sentence) for sentence in account(stock, procedure)]
    if others := _other_settings(stock, procedure):
        sentences.append(_("Its other settings: {settings}.", settings="; ".join(others)))
    return " ".join(sentence[:1].upper() + sentence[1:] for sentence in sentences)


def source_text(kind: Kind) -> str:
    """Where a preset comes from, and what in it is unchecked."""
    if (source := kind.source) is None:
        return ""
    names = ", ".join(filter(None, (source.agency, source.reference)))
    unchecked = _(source.unchecked) if source.unchecked else ""
    return f"{_('Source: {source}.', source=names)} {unchecked}".strip()


def _filled(stock: Stock, value: object) -> str:
    match value:
        case Amount():
            return quantity(stock, float(value), value.unit, exact=True)
        case Phrase():
            return _(value)
        case Worded():
            words = {name: _filled(stock, part) for name, part in value.values.items()}
            if isinstance(count := value.values.get("count"), int):
                del words["count"]
                return ngettext(value.template, value.template, count, **words)
            return _(value.template, **words)
    return str(value)


def _other_settings(stock: Stock, procedure: Procedure) -> list[str]:
    """Those that no sentence covers: a model's, the levers, and all of a rule that has no words."""
    kind, values = procedure.kind, procedure.values
    spoken = {p.name for p in (*kind.rule.parameters, *kind.rule.minor) if kind.rule.words}
    spoken |= {"window"} if kind.rule.words else set()
    spoken |= {"agreed", *["assessment"] * bool(kind.indicator.from_truth)}
    others = [p for p in kind.parameters if p.name not in spoken]
    others += [p for p in kind.levers if values[p.name] != p.default]
    return [
        _("{name}: {label}", name=_(p.label), label=parameter_value(stock, p, values[p.name]))
        for p in others
        if p.applies(values)
    ]
