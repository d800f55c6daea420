"""Builds the Dash app. Dash allows this once in a process."""

import dash
import flask
from werkzeug.middleware.proxy_fix import ProxyFix

from mse_app import settings
from mse_app.compute.own_procedures import load_own_procedures
from mse_app.limits import MAX_REQUEST_BYTES
from mse_app.server import guard
from mse_app.server.background import ThreadManager
from mse_app.server.browsers import CheckingDash
from mse_app.server.draw import register_callbacks
from mse_app.server.media_types import use_standard_types
from mse_app.server.person import choose_language, set_cookie
from mse_app.server.routes import routes
from mse_app.server.scripts import compress_once
from mse_app.ui.shell import app_layout


def create_app() -> dash.Dash:
    load_own_procedures()
    use_standard_types()
    # Mantine needs React 19. The only public way, the variable REACT_VERSION, must be set before
    # Dash is imported, and makes it print a notice that the choice is experimental.
    dash._dash_renderer._set_react_version("19.2.4")
    server = flask.Flask("mse_app", static_folder=None)
    server.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, COMPRESS_ALGORITHM=["gzip"], COMPRESS_LEVEL=3
    )
    server.register_blueprint(routes)
    server.before_request(choose_language)
    server.before_request(guard.refuse_other_sites)
    server.before_request(guard.refuse_absurd_json)
    server.after_request(set_cookie)
    server.after_request(guard.add_headers)
    if settings.public_url():
        server.wsgi_app = ProxyFix(server.wsgi_app, x_for=1, x_proto=1)  # type: ignore[method-assign]
    app = CheckingDash(
        "mse_app",
        server=server,  # type: ignore[arg-type]
        title="MSE Workshop",
        update_title=None,
        use_pages=True,
        pages_folder=str(settings.ROOT / "pages"),
        assets_folder=str(settings.ROOT / "assets"),
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        compress=True,
        enable_mcp=False,
        background_callback_manager=ThreadManager(),
    )
    # Added last, so that it runs before Dash's own compression.
    server.after_request(compress_once)
    app.layout = app_layout()
    register_callbacks(app)
    return app
