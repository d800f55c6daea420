"""Be the manager: set the quota for twenty years, seeing only catches and the survey."""

import secrets
from functools import lru_cache

import dash
from dash import html

from mse_app.figures import game as figures
from mse_app.figures.future import OneFuture
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import one_future
from mse_app.i18n import _
from mse_app.ui import sliders, widgets
from mse_app.ui.asker import Editor
from mse_app.ui.banners import call_to
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Procedures
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, Target, action, chart, chart_slot, panel, panel_slot
from mse_app.ui.view import View
from mse_app.wording import quantity, scenario_text, unit_text
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import GAME_YEARS, Game, Play
from mse_core.loop import simulate
from mse_core.messages import N_, InputError
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import model_of_replicates
from mse_core.procedure.procedure import make_procedure, slider_range
from mse_core.procedure.rules.yardsticks import CATCH
from mse_core.run import Run
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/game", name=N_("Be the manager"), order=72, tab="room")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("game-state"),
        chart_slot("game", 360),
        chart_slot("game-outcomes", 500),
        chart_slot("game-truth", 420),
        panel_slot("game-controls", "row"),
        bar=None,
        watching=True,
    )


def _game(workshop: Workshop) -> Game | None:
    return workshop.games[-1] if workshop.games else None


def _revealed(workshop: Workshop) -> bool:
    return (game := _game(workshop)) is not None and game.revealed


def _under_way(workshop: Workshop) -> bool:
    return (game := _game(workshop)) is not None and not game.revealed


call_to(
    "/game", N_("A round has started: be the manager"), lambda workshop, _seat: _under_way(workshop)
)


def _quotas(seat: Seat, workshop: Workshop) -> tuple[float, ...]:
    play = workshop.games[-1].plays.get(seat.member)
    return play.quotas if play else ()


@lru_cache(maxsize=512)
def _run(stock: Stock, scenario: str, seed: int, quotas: tuple[float, ...]) -> Run:
    """One future takes a few milliseconds, so it does not go through the queue."""
    agreed = make_procedure(stock, "perfect", {"agreed": quotas})
    chosen = [stock.scenario(scenario)]
    return simulate(stock, chosen, agreed, replicates=range(1), years=len(quotas), seed=seed)[0]


def _next_quota(seat: Seat, view: View, workshop: Workshop) -> float:
    last = (float(f"{workshop.stock.last_catch:.2g}"), *_quotas(seat, workshop))[-1]
    return view.number("my.quota", last)


@panel("game-state")
def _state(seat: Seat, view: View, workshop: Workshop) -> Children:
    stock, game = workshop.stock, _game(workshop)
    if game is None:
        return widgets.card(
            _("Could you do better than a rule?"),
            _(
                "Set the quota for twenty years. Like a real manager, you see only the catches "
                "and a noisy survey. Then the true stock is revealed."
            ),
        )
    if game.revealed:
        truth = scenario_text(stock.scenario(game.scenario))
        return widgets.headline(_("The truth was {scenario}", scenario=truth))
    if (played := len(_quotas(seat, workshop))) == GAME_YEARS:
        return widgets.headline(
            _("That was your last year"), _("The facilitator will reveal the truth.")
        )
    year, quota = stock.last_year + played + 1, _next_quota(seat, view, workshop)
    limits, unit = slider_range(stock, CATCH), unit_text(stock, "stock")
    slider = sliders.slider("my.quota", _("Your quota"), quota, limits, unit=unit)
    count = _("Year {count} of {all}", count=played + 1, all=GAME_YEARS)
    if played:
        caught = _run(stock, game.scenario, game.seed, _quotas(seat, workshop)).catch[-1, 0]
        count += " · " + _("Last year's catch: {catch}", catch=quantity(stock, caught, "stock"))
    button = widgets.button(_("Fish this year"), "play", f"{game.id} {played}")
    headline = widgets.headline(_("Set the quota for {year}", year=year), count)
    return html.Div([headline, slider, button], className="row stepper")


@panel("game-controls")
def _controls(workshop: Workshop) -> Children:
    if (game := _game(workshop)) is None or game.revealed:
        return widgets.button(_("Start a round"), "start-game")
    done = sum(len(play.quotas) == GAME_YEARS for play in game.plays.values())
    count = _("Finished: {done} of {all} playing", done=done, all=len(game.plays))
    return [html.B(count), widgets.button(_("Reveal the truth"), "reveal", css="quiet")]


@action("start-game")
def _start(editor: Editor) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        own = [scenario.name for scenario in workshop.stock.scenarios]
        reference = [name for name in own if name not in workshop.robustness]
        scenario, seed = secrets.choice(reference or own), secrets.randbelow(10**9)
        return workshop.put(Game(serial=workshop.next_serial(Game), scenario=scenario, seed=seed))

    editor.change(add)
    return Reply(forget=("my.quota",))


@action("play", anyone=True)
def _play(seat: Seat, view: View, editor: Editor, workshop: Workshop, target: Target) -> Reply:
    """The target names the year, so that a tap which is sent twice counts once."""
    game_id, _space, played = target.partition(" ")
    workshop.find(Game, game_id)
    quota = CATCH.parse(_next_quota(seat, view, workshop))

    def move(workshop: Workshop, seat: Seat) -> Workshop:
        game = workshop.find(Game, game_id)
        play = game.plays.get(seat.member) or Play(name=seat.name, quotas=())
        if game.revealed:
            raise InputError("This round is over.")
        if played != str(len(play.quotas)) or len(play.quotas) == GAME_YEARS:
            return workshop
        play = play.replace(quotas=(*play.quotas, quota))
        return workshop.put(game.replace(plays=game.plays | {seat.member: play}))

    editor.contribute(move, quietly=played not in ("0", str(GAME_YEARS - 1)))
    return Reply()


@action("reveal")
def _reveal(editor: Editor) -> Reply:
    editor.change(lambda w: w.put(w.games[-1].replace(revealed=True)) if w.games else w)
    return Reply(go="/game")


def _future(seat: Seat, workshop: Workshop) -> tuple[OneFuture, int]:
    """With the number of years that have been played."""
    stock, game, quotas = workshop.stock, workshop.games[-1], _quotas(seat, workshop)
    model = model_of_replicates(stock, stock.scenario(game.scenario), range(1))
    run = _run(stock, game.scenario, game.seed, quotas or (0,))
    return OneFuture(model, run, RandomStreams(game.seed, range(1))), len(quotas)


def _seen_finding(seat: Seat, workshop: Workshop) -> str:
    return one_future.latest_survey(*_future(seat, workshop))


@chart(
    "game",
    N_("What you can see"),
    N_("The survey is noisy: one high or low value may be luck."),
    simulated=False,
    applies=_under_way,
    finding=_seen_finding,
)
def _seen(seat: Seat, workshop: Workshop, canvas: Canvas) -> Figure:
    return figures.player_figure(workshop.stock, *_future(seat, workshop), GAME_YEARS, canvas)


def _round(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator
) -> tuple[Results, list[figures.Player]]:
    stock, game = workshop.stock, workshop.games[-1]
    truth = [stock.scenario(game.scenario)]
    results = simulator.results(
        procedures.highlighted, truth, seed=game.seed, replicates=1, years=GAME_YEARS
    )
    return results, [
        figures.Player(
            play.name or _("Facilitator"),
            _run(stock, game.scenario, game.seed, play.quotas),
            member == seat.member,
        )
        for member, play in game.plays.items()
        if play.quotas
    ]


def _finished(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator
) -> tuple[Results, list[figures.Player]]:
    results, players = _round(seat, workshop, procedures, simulator)
    return results, [player for player in players if len(player.run.years) == GAME_YEARS]


def _about(workshop: Workshop) -> str:
    return _("One future, with seed {seed}.", seed=workshop.games[-1].seed)


_REVEALED = {"simulated": False, "about": _about, "applies": _revealed}


def _outcomes_finding(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator
) -> str:
    return one_future.outdone(*_finished(seat, workshop, procedures, simulator))


@chart(
    "game-outcomes",
    N_("People against rules"),
    N_("All met the same future. Up and to the right is better."),
    finding=_outcomes_finding,
    **_REVEALED,
)
def _outcomes(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator, canvas: Canvas
) -> Figure:
    return figures.outcomes_figure(*_finished(seat, workshop, procedures, simulator), canvas)


def _truth_finding(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator
) -> str:
    return one_future.stock_left(*_finished(seat, workshop, procedures, simulator))


@chart(
    "game-truth",
    N_("What really happened"),
    N_("The true stock under each person's quotas, and under the rules."),
    finding=_truth_finding,
    **_REVEALED,
)
def _truth(
    seat: Seat, workshop: Workshop, procedures: Procedures, simulator: Simulator, canvas: Canvas
) -> Figure:
    return figures.truth_figure(*_round(seat, workshop, procedures, simulator), canvas)
