"""What each fleet does with the fish that it meets (Cox et al. 2023, eqs. OM.13, OM.14, OM.17)."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.at_age import KG_PER_TONNE
from mse_core.stock.description import Stock
from mse_core.stock.management import STATUS_QUO, Regulations
from mse_core.stock.packed import unpack
from mse_core.stock.replay import YearlySchedules
from mse_core.stock.schedules import Schedules, stock_weight


def share_killed(rate: float) -> float:
    """The share of releases that die, if d is a yearly rate (Cox et al. 2023, Appendix D.7)."""
    return float(-np.expm1(-rate))


@dataclass(frozen=True, eq=False)
class Fleets:
    """Selectivities are [fleet, class] or [fleet, class, replicate]; a class is a sex and an age.

    `landed` is S P and `released` S (1 - P). `killed` adds to `landed` the releases times their
    `release_mortality` d. `undersized` is what is caught under the size limit, whatever becomes
    of it. `legal` is P by class. `shares` and `release_mortality` are [fleet, 1].

    Fleets that keep their proportions of F fish as one, and are its `members`. All that they kill
    counts against the quota, so `landed` is `killed` times catch weight over stock weight.
    `discarded` is the part of each fleet's that is thrown back dead.
    """

    landed: Array
    released: Array
    killed: Array
    undersized: Array
    legal: Array
    release_mortality: Array
    shares: Array
    members: "Fleets | None" = None
    discarded: Array | None = None

    @classmethod
    def together(cls, future: YearlySchedules) -> "Fleets":
        """An assessment's fleets as one, whose F is that of the most heavily fished age."""
        count = len(future.fleets)
        killed = np.array([unpack(f.fishing) for f in future.fleets]) / future.fishing.max()
        weight = np.array([unpack(f.weight) for f in future.fleets]) / KG_PER_TONNE
        counted = (killed * weight / stock_weight(future)).reshape(count, -1)
        members = cls._counting(counted, killed.reshape(count, -1), np.zeros((count, 1)))
        sums = members.landed.sum(axis=0, keepdims=True), members.killed.sum(axis=0, keepdims=True)
        pooled = replace(cls._counting(*sums, np.ones((1, 1))), members=members)
        if not any(fleet.landed for fleet in future.fleets):
            return pooled
        kept = [unpack(f.landed).ravel() if f.landed else pooled.legal for f in future.fleets]
        return replace(pooled, discarded=counted * np.maximum(1 - np.array(kept), 0))

    @classmethod
    def _counting(cls, counted: Array, killed: Array, shares: Array) -> "Fleets":
        none = np.zeros_like(killed)
        return cls(counted, none, killed, none, np.ones(killed.shape[1]), 0 * shares, shares)

    def apart(self, shares: Array) -> "Fleets":
        """The `members`, each with an F of its own and these `shares` [fleet, 1] of the quota."""
        assert self.members
        top = self.members.killed.max(axis=1, keepdims=True)
        counted, killed = ratio(self.members.landed, top), ratio(self.members.killed, top)
        discarded = None if self.discarded is None else ratio(self.discarded, top)
        return replace(self._counting(counted, killed, shares), discarded=discarded)

    @classmethod
    def of(cls, stock: Stock, schedules: Schedules, rules: Regulations = STATUS_QUO) -> "Fleets":
        """The stock's fleets under a size limit, retention rule and allocation, or its own."""
        limit = stock.size_limit if rules.size_limit is None else rules.size_limit
        legal = stock.biology.share_longer_than(limit).ravel()
        met = np.array([schedules.selectivity[fleet.gear] for fleet in stock.fleets.values()])
        met = met.reshape(len(met), len(legal), *met.shape[3:])
        # Transposed, the fleets are last and the classes next, with or without replicates.
        kept = met.T * legal[:, np.newaxis]
        small = (met.T - kept) * [1 - rules.avoided.get(name, 0) for name in stock.fleets]
        landed, released = (kept + small, 0 * small) if rules.full_retention else (kept, small)
        deaths = np.array([fleet.release_mortality or 0 for fleet in stock.fleets.values()])
        shares = rules.shares or stock.fleet_shares
        return cls(
            landed=np.ascontiguousarray(landed.T),
            released=released.T,
            killed=np.ascontiguousarray((landed + released * deaths).T),
            undersized=small.T,
            legal=legal,
            release_mortality=deaths[:, np.newaxis],
            shares=np.array([[shares.get(name, 0)] for name in stock.fleets]),
        )

    def with_release_rates(self) -> "Fleets":
        """The same fleets, with each release mortality d read as a yearly rate and not a share."""
        deaths = np.array([share_killed(rate) for rate in self.release_mortality[:, 0]])
        killed = np.ascontiguousarray((self.landed.T + self.released.T * deaths).T)
        return replace(self, killed=killed, release_mortality=deaths[:, np.newaxis])
