"""Symmetric systems [[T, B], [B', C]] that are tridiagonal but for a few dense rows and columns.

These functions are for kernels, and their arrays are of lanes. Eliminating T's rows in order leaves
the Schur complement C - B' T^-1 B, which is k by k, so the work grows only linearly with T's size.
"""

from typing import Any

from mse_core.numerics.arrays import Array


def factorise(diagonal: Array, below: Array, border: Array, corner: Array) -> Any:
    """Overwrite a system with its factors L D L', and say where it is positive definite.

    T has `diagonal` [n], and `below` [n] holds what is left of it in each row but the first.
    `border` is B with the right-hand side as one more column, [n, k + 1]. `corner` is the upper
    triangle of C with the rest of the right-hand side, [k, k + 1]. `diagonal` becomes 1 / D.
    """
    size = len(corner)
    positive = diagonal[0] > 0
    for row in range(len(border)):
        pivot, own = diagonal[row], border[row]
        if row:
            factor, above = below[row] * diagonal[row - 1], border[row - 1]
            pivot = pivot - factor * below[row]
            below[row] = factor
            for j in range(size + 1):
                own[j] = own[j] - factor * above[j]
        positive = positive & (pivot > 0)
        diagonal[row] = inverse = 1 / pivot
        for i in range(size):
            scaled, target = own[i] * inverse, corner[i]
            for j in range(i, size + 1):
                target[j] = target[j] - scaled * own[j]
    for i in range(size):
        positive = positive & (corner[i, i] > 0)
        for j in range(i + 1, size):
            factor = corner[i, j] / corner[i, i]
            for column in range(j, size + 1):
                corner[j, column] = corner[j, column] - factor * corner[i, column]
    return positive


def solve(
    diagonal: Array, below: Array, border: Array, corner: Array, head: Array, tail: Array
) -> None:
    """From the factors, write the solution's tridiagonal part [n] and its border part [k]."""
    size, last = len(corner), len(border) - 1
    for i in range(size - 1, -1, -1):
        rest = corner[i, size]
        for j in range(i + 1, size):
            rest = rest - corner[i, j] * tail[j]
        tail[i] = rest / corner[i, i]
    for row in range(last, -1, -1):
        rest = border[row, size]
        for j in range(size):
            rest = rest - border[row, j] * tail[j]
        rest = rest * diagonal[row]
        head[row] = rest if row == last else rest - below[row + 1] * head[row + 1]


def inverse_form(diagonal: Array, border: Array, corner: Array, end: Any, tail: Array) -> Any:
    """v' A^-1 v from the factors, for a v that is zero but for T's last row and the border.

    Those parts are `end` and `tail`, which is overwritten. The form is the sum of (L^-1 v)^2 / D,
    and L^-1 keeps the leading zeros of v.
    """
    size, last = len(corner), len(border) - 1
    total = end * end * diagonal[last]
    for i in range(size):
        tail[i] = tail[i] - end * diagonal[last] * border[last, i]
    for i in range(size):
        scaled = tail[i] / corner[i, i]
        total = total + scaled * tail[i]
        for j in range(i + 1, size):
            tail[j] = tail[j] - scaled * corner[i, j]
    return total
