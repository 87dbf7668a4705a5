import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from surto.models import lockdown

START = lockdown.state_after(np.linspace(0, 0.02, 100), 2e-4)


def test_the_solver_agrees_with_scipy():
    def derivative(time, state):
        s, e, ia, i_s, _, waning, _ = state
        f = 1.4 * s * (0.1 * ia + i_s)
        return [
            *(-f + waning / 180, f - e / 5.1, 0.7 * e / 5.1 - ia / 7, 0.3 * e / 5.1 - i_s / 3),
            *(ia / 7 + i_s / 3 - waning / 180, 0.31 * ia / 7 - waning / 180, i_s / 3),
        ]

    exact = solve_ivp(derivative, (0, 300), START, t_eval=range(301), rtol=1e-11, atol=1e-14)
    np.testing.assert_allclose(lockdown.simulate(START, np.full(300, 1.4)), exact.y.T, rtol=1e-5)


@given(st.lists(st.floats(0, 60), min_size=1, max_size=30))
def test_people_are_conserved_and_never_negative(weekly):
    path = lockdown.simulate(START, np.repeat(weekly, 7))
    np.testing.assert_allclose(path[:, : lockdown.L].sum(axis=1), 1)
    assert path.min() >= 0


def test_the_steady_exposure_holds_cases_level():
    start = lockdown.state_after(np.array([0.0]), 1e-8)
    path = lockdown.simulate(start, np.full(60, lockdown.steady_exposure(1)))
    assert np.diff(path[:, lockdown.D]) == pytest.approx(1e-8, rel=1e-4)
