import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.interpolate import PchipInterpolator

from surto.models import mdsir


@pytest.mark.parametrize(("rate", "removal"), [(0.45, 0.22), (0.77, 0.2), (0.1, 0.34)])
def test_the_solver_agrees_with_scipy(rate, removal):
    def derivative(time, state):
        infection = rate * state[0] * state[1] / 1e6
        return [-infection, infection - removal * state[1]]

    exact = solve_ivp(
        derivative, (0, 120), [1e6 - 50, 20], t_eval=range(121), rtol=1e-11, atol=1e-24
    )
    path = mdsir.simulate(50.0, 20.0, np.full(120, rate), removal, 1e6, 0.0)
    np.testing.assert_allclose(path[:, 0], 1e6 - exact.y[0], rtol=5e-4)
    np.testing.assert_allclose(path[:, 1], exact.y[1], rtol=1e-3)


def test_the_contact_curve_is_scipys_pchip():
    p = np.linspace(0, 1, 101)
    expected = PchipInterpolator(*mdsir.CONTACT_KNOTS["pchip"])(p)
    np.testing.assert_allclose(
        mdsir.contacts(mdsir.contact_curve("pchip"), p), expected, atol=1e-12
    )
    np.testing.assert_allclose(mdsir.contacts(mdsir.contact_curve("linear"), p), p)


def test_the_gap_between_the_models_is_as_the_pages_state_it():
    before, after = mdsir.contacts(mdsir.contact_curve("pchip"), np.array([0.62, 0.35]))
    assert round(100 * (1 - after / before)) == 16


def test_transmission_stops_in_the_adherence_zone():
    path = mdsir.simulate(100.0, 0.9, np.full(30, 0.6), 0.2, 1e5, 1.0)
    assert set(path[:, 0]) == {100}


@given(st.floats(0, 0.8), st.floats(0.05, 0.35), st.floats(1e-6, 0.5))
def test_no_compartment_is_negative_or_exceeds_the_people(rate, removal, share):
    cases, infectious = mdsir.simulate(share, share, np.full(200, rate), removal, 1.0, 0.0).T
    for compartment in (1 - cases, infectious, cases - infectious):
        assert compartment.min() >= -1e-12
    assert (np.diff(cases - infectious) >= -1e-12).all()
