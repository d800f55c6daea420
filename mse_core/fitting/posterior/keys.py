"""The names of a posterior's parameters, with the symbols of Edwards et al. (2012)."""

from typing import TypeAlias

# What a parameter is, and the sex or gear that it belongs to, if any
Key: TypeAlias = tuple[str, str]

R0: Key = ("r0", "")
LOG_B0: Key = ("log_b0", "")
STEEPNESS: Key = ("steepness", "")
MORTALITY = "natural_mortality"
# mu_g, Delta_g and log v_gL (B.7, B.8)
CURVE = ("full_age", "male_shift", "log_variance")
# What a posterior reports besides its parameters
B0: Key = ("b0", "")
DEPLETION: Key = ("depletion", "")
DEVIATIONS: Key = ("deviations", "")


def column_name(key: Key) -> str:
    """A parameter's name in the table of draws."""
    what, owner = key
    if what in CURVE:
        return f"{owner}.{what}"
    return f"male_{what}" if owner == "male" else what
