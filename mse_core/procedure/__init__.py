"""Management procedures: an indicator, a harvest control rule, and limits on the quota.

Each year the `Manager` estimates the stock with an `Indicator`, turns the estimate into advice
with a `Rule`, and applies the limits. A `Kind` pairs an indicator with a rule, and a `Procedure`
gives its parameters their values. Levers say how the quota is then fished.
"""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
