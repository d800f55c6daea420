"""Linear algebra inside kernels, on vectors of `lanes`.

Each sum runs as several, because an addition must wait for the one before it.
"""

from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import Lanes
from mse_core.numerics.lanes import at_least


def inner(left: Array, right: Array) -> Lanes:
    """The inner product over the length of `left`, which may hold plain numbers."""
    first = second = third = fourth = 0.0
    for quarter in range(len(left) // 4):
        i = 4 * quarter
        first += left[i] * right[i]
        second += left[i + 1] * right[i + 1]
        third += left[i + 2] * right[i + 2]
        fourth += left[i + 3] * right[i + 3]
    for i in range(len(left) // 4 * 4, len(left)):
        first += left[i] * right[i]
    return (first + second) + (third + fourth)


def largest(vector: Array) -> Lanes:
    """The size of the largest item."""
    size = 0.0
    for i in range(len(vector)):
        size = at_least(abs(vector[i]), size)
    return size


def fill(vector: Array, value: Lanes) -> None:
    """vector = value."""
    for i in range(len(vector)):
        vector[i] = value


def copy(vector: Array, source: Array) -> None:
    """vector = source."""
    for i in range(len(vector)):
        vector[i] = source[i]


def add(vector: Array, factor: Lanes, other: Array) -> None:
    """vector += factor other, where `other` may hold plain numbers."""
    for i in range(len(vector)):
        vector[i] += factor * other[i]


def multiply(product: Array, matrix: Array, vector: Array) -> None:
    """product = matrix vector, for a matrix of plain numbers."""
    last = len(product) - 1
    for a in range(0, len(product), 6):
        b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
        e, f = min(a + 4, last), min(a + 5, last)
        sum_a = sum_b = sum_c = sum_d = sum_e = sum_f = 0.0
        for i in range(len(vector)):
            item = vector[i]
            sum_a += matrix[a, i] * item
            sum_b += matrix[b, i] * item
            sum_c += matrix[c, i] * item
            sum_d += matrix[d, i] * item
            sum_e += matrix[e, i] * item
            sum_f += matrix[f, i] * item
        product[a], product[b], product[c] = sum_a, sum_b, sum_c
        product[d], product[e], product[f] = sum_d, sum_e, sum_f
