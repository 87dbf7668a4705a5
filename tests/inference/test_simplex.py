import numba
import numpy as np
import pytest
from scipy.optimize import minimize

from surto.inference.simplex import initial_simplex, nelder_mead


@numba.njit
def bumpy_valley(x, roughness):
    smooth = np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2) + np.sum((1 - x) ** 2)
    return smooth + roughness * np.sum(np.abs(np.sin(40 * x)))


@numba.njit
def solve(roughness, simplex, lower, upper, iterations):
    return nelder_mead(bumpy_valley, roughness, simplex, lower, upper, 1e-6, 1e-6, iterations)


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("top", [0.8, 5.0])
@pytest.mark.parametrize("iterations", [15, 2000])
@pytest.mark.parametrize("roughness", [0.0, 3.0])  # roughness forces shrink steps
def test_it_takes_scipys_steps(size, top, iterations, roughness):
    start = np.array([-1.2, 0.71, 0.33])[:size]
    lower, upper = np.full(size, -2.0), np.full(size, top)
    simplex = initial_simplex(start, np.full(size, 0.17), upper)
    options = {
        "initial_simplex": simplex.copy(),
        "xatol": 1e-6,
        "fatol": 1e-6,
        "maxiter": iterations,
    }
    bounds = np.column_stack([lower, upper])
    expected = minimize(
        bumpy_valley, start, (roughness,), "Nelder-Mead", bounds=bounds, options=options
    )
    assert solve(roughness, simplex, lower, upper, iterations) == pytest.approx(
        expected.fun, abs=1e-9
    )
    assert simplex[0] == pytest.approx(expected.x, abs=1e-9)
