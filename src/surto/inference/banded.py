"""Symmetric matrices with two diagonals above the main one, stored as [day, distance]."""

import numpy as np

from surto.arrays import Floats
from surto.compiled import kernel


@kernel
def factorise(matrix: Floats) -> None:
    """In place, into L D L': D in column 0, and L's column below it in the other two."""
    size = len(matrix)
    for day in range(size):
        pivot, near, far = matrix[day, 0], matrix[day, 1], matrix[day, 2]
        matrix[day, 1], matrix[day, 2] = near / pivot, far / pivot
        if day + 1 < size:
            matrix[day + 1, 0] -= near * matrix[day, 1]
            matrix[day + 1, 1] -= near * matrix[day, 2]
        if day + 2 < size:
            matrix[day + 2, 0] -= far * matrix[day, 2]


@kernel
def solve(factors: Floats, right: Floats) -> Floats:
    size = len(right)
    x = np.zeros(size + 2)
    for day in range(size):
        x[day] += right[day]
        x[day + 1] -= factors[day, 1] * x[day]
        x[day + 2] -= factors[day, 2] * x[day]
    x[size] = x[size + 1] = 0
    for day in range(size - 1, -1, -1):
        later = factors[day, 1] * x[day + 1] + factors[day, 2] * x[day + 2]
        x[day] = x[day] / factors[day, 0] - later
    return x[:size]


@kernel
def inverse_band(factors: Floats, width: int) -> Floats:
    """The inverse's diagonals up to `width` (two or more), by Takahashi's recursion."""
    size = len(factors)
    band = np.zeros((size + 2, width + 1))
    for day in range(size - 1, -1, -1):
        near, far = factors[day, 1], factors[day, 2]
        band[day, 1] = -near * band[day + 1, 0] - far * band[day + 1, 1]
        for gap in range(2, width + 1):
            band[day, gap] = -near * band[day + 1, gap - 1] - far * band[day + 2, gap - 2]
        band[day, 0] = 1 / factors[day, 0] - near * band[day, 1] - far * band[day, 2]
    return band[:size]
