"""Bayesian optimisation of a costly function on the unit cube, with scikit-optimize."""

import warnings
from collections.abc import Callable, Sequence

from skopt import gp_minimize

CANDIDATES = 2000  # among which each next point is chosen
# The cube is padded and points are clipped back, so that its faces and corners, where the best
# policy often lies, are tried as often as its inside.
PADDING = 0.15


def search(
    objective: Callable[[Sequence[float]], float],
    dimensions: int,
    evaluations: int,
    seed: int,
    first: Sequence[Sequence[float]] = (),
) -> list[float]:
    """The best point found. Those in `first` are tried first, and count as evaluations."""

    def clipped(point: Sequence[float]) -> list[float]:
        return [min(max(float(value), 0.0), 1.0) for value in point]

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The objective has been evaluated")
        result = gp_minimize(
            lambda point: float(objective(clipped(point))),
            [(-PADDING, 1 + PADDING)] * dimensions,
            x0=[list(point) for point in first] or None,
            n_calls=evaluations,
            n_initial_points=max(evaluations // 4, 3),
            acq_func="EI",
            acq_optimizer="sampling",
            n_points=CANDIDATES,
            xi=0.0,
            noise=1e-6,
            random_state=seed,
        )
    return clipped(result.x)
