"""Tells a browser that is too old, in a way that needs none of the scripts that it may not run."""

from html import escape
from typing import Any

import dash

from mse_app.i18n import _, language

# Mantine's oldest. Dash, Plotly and `assets/` need nothing later.
OLDEST = {"safari": "15.4", "chrome": "108", "firefox": "101"}
# The unit dvh came with exactly those versions.
_STYLE = """<style>
#old-browser, #no-scripts { margin: 0; padding: 1em; background: #fff4e0; font-weight: bold; }
@supports (height: 1dvh) { #old-browser { display: none; } }
</style>"""


class CheckingDash(dash.Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        old = _(
            "This browser is too old, so pages may be blank or out of date. Update it, or use "
            "another device. MSE Workshop needs Safari or iOS {safari}, Chrome or Edge {chrome}, "
            "Firefox {firefox}, or later.",
            **OLDEST,
        )
        off = _("MSE Workshop needs JavaScript. Switch it on in this browser's settings.")
        parts["css"] += _STYLE
        parts["app_entry"] = (
            f'<p id="old-browser" lang="{language()}">{escape(old)}</p>'
            f'<noscript><p id="no-scripts" lang="{language()}">{escape(off)}</p></noscript>'
            f"{parts['app_entry']}"
        )
        return str(super().interpolate_index(**parts))  # type: ignore[no-untyped-call]
