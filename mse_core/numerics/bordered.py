"""Solves many symmetric systems that are tridiagonal but for a few dense rows and columns."""

import numpy as np

from mse_core.numerics.arrays import Array, Mask


class BorderedFactors:
    """The factors L D L' of [[T, B], [B', C]], together with one right-hand side.

    T has `diagonal` [n, replicate] and `off_diagonal` [n - 1, replicate]. `border` is B with
    the right-hand side as one more column, [n, k + 1, replicate], and `corner` is C with the
    rest of the right-hand side, [k, k + 1, replicate]. The arguments are overwritten.

    Eliminating T's rows in order leaves the Schur complement C - B' T^-1 B, which is k by k, so the
    work grows only linearly with n. The matrix is positive definite if all pivots are positive.

    A loop over rows keeps replicates apart. Stacked into one LAPACK call, a single indefinite
    matrix or NaN would spoil them all.
    """

    def __init__(self, diagonal: Array, off_diagonal: Array, border: Array, corner: Array) -> None:
        lower = np.empty_like(off_diagonal)
        pivot, row = diagonal[0], border[0]
        for factor, off, next_pivot, next_row in zip(
            lower, off_diagonal, diagonal[1:], border[1:], strict=True
        ):
            np.divide(off, pivot, factor)
            next_pivot -= factor * off
            next_row -= factor * row
            pivot, row = next_pivot, next_row
        scaled = border / diagonal[:, np.newaxis]
        size = len(corner)
        for i in range(size):
            corner[i, i:] -= np.einsum("nr,njr->jr", border[:, i], scaled[:, i:])
        for i in range(size):
            for j in range(i + 1, size):
                corner[j, j:] -= corner[i, j] / corner[i, i] * corner[i, j:]
        self._lower, self._scaled, self._corner = lower, scaled, corner
        self._last_pivot = pivot
        self.positive_definite: Mask = (diagonal.min(axis=0) > 0) & (
            np.einsum("iir->ir", corner[:, :size]).min(axis=0) > 0
        )

    def solve(self) -> tuple[Array, Array]:
        """The solution's tridiagonal part [n, replicate] and its border part [k, replicate]."""
        corner = self._corner
        tail = corner[:, -1].copy()
        for i in reversed(range(len(corner))):
            tail[i] = (tail[i] - (corner[i, i + 1 : -1] * tail[i + 1 :]).sum(axis=0)) / corner[i, i]
        head = self._scaled[:, -1] - np.einsum("nkr,kr->nr", self._scaled[:, :-1], tail)
        below = head[-1]
        for factor, row in zip(self._lower[::-1], head[-2::-1], strict=True):
            row -= factor * below
            below = row
        return head, tail

    def inverse_form(self, last: Array, tail: Array) -> Array:
        """v' A^-1 v, for a v that is zero but for T's `last` row and the border (`tail`).

        It is the sum of (L^-1 v)^2 / D, and L^-1 keeps the leading zeros of v.
        """
        corner = self._corner
        total: Array = last**2 / self._last_pivot
        tail = tail - last * self._scaled[-1, :-1]
        for i in range(len(corner)):
            total = total + tail[i] ** 2 / corner[i, i]
            tail[i + 1 :] -= corner[i, i + 1 : -1] / corner[i, i] * tail[i]
        return total
