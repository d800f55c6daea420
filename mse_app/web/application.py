"""Builds the Dash app. Dash allows this once in a process."""

import dash
import flask

from mse_app import settings
from mse_app.limits import MAX_REQUEST_BYTES
from mse_app.web.background import ThreadManager
from mse_app.web.draw import register_callbacks
from mse_app.web.person import set_cookie
from mse_app.web.routes import routes
from mse_app.web.shell import app_layout


def create_app() -> dash.Dash:
    dash._dash_renderer._set_react_version("19.2.4")  # Mantine needs React 19
    server = flask.Flask("mse_app", static_folder=None)
    server.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, COMPRESS_ALGORITHM=["gzip"], COMPRESS_LEVEL=3
    )
    server.register_blueprint(routes)
    server.after_request(set_cookie)
    app = dash.Dash(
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
    app.layout = app_layout()
    register_callbacks(app)
    return app
