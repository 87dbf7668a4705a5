import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from surto.models import seairpdq as model

START = model.first_day_state(2e8, 7)


@pytest.mark.parametrize("relaxation", [(np.inf, 1.0), (60.0, 15.0), (100.0, 0.1)])
def test_the_solver_agrees_with_scipy(relaxation):
    b, d_i, d_p, quarantine = 6e-9, 0.013, 0.004, 0.02

    def derivative(time, state):
        s, e, a, i, p = state[:5]
        w = quarantine * np.exp(-np.log(2) * max(time - relaxation[0], 0) / relaxation[1])
        return [
            *(-b * s * (i + a) - w * s, b * s * (i + a) - (0.2 + w) * e),
            *(0.03 * e - (1 / 14 + w) * a, 0.17 * e - (1 / 14 + d_i + 1 / 3 + w) * i),
            *(i / 3 - (1 / 14 + d_p) * p, (a + i + p) / 14 + w * (s + e + a + i)),
            *(d_i * i + d_p * p, i / 3),
        ]

    exact = solve_ivp(derivative, (0, 260), START, t_eval=range(261), rtol=1e-11, atol=1e-12)
    path = model.simulate(START, model.Parameters(b, d_i, d_p, quarantine, *relaxation), 260)
    np.testing.assert_allclose(path, exact.y.T, rtol=2e-4)


def test_r_is_the_next_generation_matrix_s_eigenvalue():
    b, d_i, w = 6e-9, 0.013, 0.02
    infections = np.array([[0, 1, 1], [0, 0, 0], [0, 0, 0]]) * b * 2e8
    moves = [[0.2 + w, 0, 0], [-0.03, 1 / 14 + w, 0], [-0.17, 0, 1 / 14 + d_i + 1 / 3 + w]]
    expected = np.abs(np.linalg.eigvals(infections @ np.linalg.inv(moves))).max()
    obtained = model.reproduction_numbers(np.array([2e8]), model.Parameters(b, d_i, 0.004, w))
    assert obtained[0] == pytest.approx(expected)


@given(st.floats(0, 10), st.floats(0, 0.1), st.floats(0, 0.1), st.floats(0, 1), st.floats(0.05, 30))
def test_people_are_conserved_and_never_negative(rate, d_i, d_p, w, half_life):
    path = model.simulate(START, model.Parameters(rate / 2e8, d_i, d_p, w, 20.0, half_life), 150)
    np.testing.assert_allclose(path[:, : model.C].sum(axis=1), 2e8)
    assert path.min() >= 0
