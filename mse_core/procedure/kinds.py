"""Every kind of procedure, in the order in which people are offered them.

To add one, declare a `Kind` in a module of `rules` and list that module below.
"""

from mse_core.procedure.kind import Kind
from mse_core.registry import declared

# `add_procedure` enters users' own kinds here too.
KINDS = declared(
    Kind,
    "mse_core.procedure.rules.survey",
    "mse_core.procedure.rules.harvest_rate",
    "mse_core.procedure.rules.control_points",
    "mse_core.procedure.rules.constant_spr",
    "mse_core.procedure.rules.forty_ten",
    "mse_core.procedure.rules.catch_series",
    "mse_core.procedure.rules.yardsticks",
)
