import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from surto.models import barriers


def test_two_equal_cities_are_the_papers_equations_solved_by_scipy():
    k_a, k_b, d_ab, d_ba = 13 * 0.4, 13 * 0.7, 0.0285, 0.05

    def derivative(time, state):
        s_a, s_b, i_a, i_b = state
        link = k_b * d_ab + k_a * d_ba
        new_a, new_b = 0.06 * s_a * (k_a * i_a + link * i_b), 0.06 * s_b * (k_b * i_b + link * i_a)
        return [-new_a, -new_b, new_a - 0.25 * i_a, new_b - 0.25 * i_b]

    start = [1, 1 - 1e-4, 0, 1e-4]
    exact = solve_ivp(derivative, (0, 150), start, t_eval=range(151), rtol=1e-11, atol=1e-16).y
    crossings = 8e4 * np.array([[0, d_ab], [d_ba, 0]])
    path = barriers.simulate(
        barriers.coupling(np.full(2, 8e4), crossings, np.array([0.6, 0.3])), 1, 150
    )
    np.testing.assert_allclose(np.vstack([path[0].T, path[1].T]), exact, rtol=1e-4)


@pytest.mark.parametrize("distancing", [0, 0.5, 0.6])
def test_one_city_obeys_the_final_size_equation(distancing):
    r0 = 3.12 * (1 - distancing)
    rates = barriers.coupling(np.ones(1), np.zeros((1, 1)), np.array([float(distancing)]))
    expected = 1 + lambertw(-r0 * (1 - 1e-4) * np.exp(-r0)).real / r0
    assert barriers.simulate(rates, 0, 800)[2, -1, 0] == pytest.approx(expected, abs=1e-6)


def test_a_neighbour_cut_in_halves_is_the_same_neighbour():
    whole = barriers.coupling(
        np.array([1e4, 2e6]), np.array([[0, 400], [100, 0.0]]), np.full(2, 0.2)
    )
    crossings = np.array([[0, 200, 200], [50, 0, 0], [50, 0, 0.0]])
    halves = barriers.coupling(np.array([1e4, 1e6, 1e6]), crossings, np.full(3, 0.2))
    np.testing.assert_allclose(halves[:, 0], whole[[0, 1, 1], 0])
    np.testing.assert_allclose(halves[:, 1:].sum(axis=1), whole[[0, 1, 1], 1])


@given(st.integers(2, 6), st.integers(0, 999))
def test_people_are_conserved_and_never_negative(cities, seed):
    random = np.random.default_rng(seed)
    populations = 10 ** random.uniform(3, 6, cities)
    crossings = (
        random.uniform(0, 0.04, (cities, cities)) * populations[:, None] * (1 - np.eye(cities))
    )
    path = barriers.simulate(
        barriers.coupling(populations, crossings, random.random(cities)), 0, 100
    )
    np.testing.assert_allclose(path.sum(axis=0), 1)
    assert path.min() >= 0


def test_the_peak_of_a_parabola_is_exact():
    assert barriers.peak(50 - (np.arange(12) - 5.3) ** 2) == pytest.approx((5.3, 50))
