"""Stepping by hand."""
import copy
import gc
import os
import pty
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr
from support import ENDLESS, assert_same_bits, interrupted

import relaxfv

PLANE = {"grid.nx": 6, "grid.ny": 4, "grid.xmin": -0.3, "model.tau": 0.1}


def test_it_takes_the_steps_of_a_run():
    solver = relaxfv.Solver("jin-xin-2d-smooth", PLANE)
    solver.advance(0.35)
    result = relaxfv.run("jin-xin-2d-smooth", PLANE).isel(time=[-1])
    assert_same_bits(solver.to_dataset(), result)
    assert (solver.time, solver.steps) == (0.35, result.steps)
    np.testing.assert_array_equal(solver.state, [result[name][0] for name in solver.variables])
    np.testing.assert_array_equal(solver.x, result.x)
    np.testing.assert_array_equal(solver.y, result.y)
    assert solver.invariants[result.invariant_name.item()].total == result.invariant_total
    solver.step(3)
    assert solver.steps == result.steps + 4


def test_a_state_that_is_set_converges_to_its_exact_solution():
    errors = []
    for nx in 100, 200:
        solver = relaxfv.Solver("jin-xin-smooth", {"grid.nx": nx, "model.tau": 0.3})
        solver.state = [2 + np.cos(4 * np.pi * solver.x), np.sin(2 * np.pi * solver.x)]
        solver.advance(0.18)
        errors.append(abs(solver.state - solver.exact()).mean())
        assert solver.invariants["u+tau*v"].total == pytest.approx(2, abs=1e-14)
    assert 3.5 < errors[0] / errors[1] < 5


def test_a_state_may_have_any_form():
    solver = relaxfv.Solver("jin-xin-2d-smooth", PLANE)
    last = relaxfv.run("jin-xin-2d-smooth", PLANE).isel(time=-1)
    stacked = last[["u", "v", "w"]].to_array()
    for state in (np.asfortranarray(stacked.values), last, last.transpose("x", "y", ...), stacked.T,
                  stacked.isel(variable=[2, 0, 1], x=slice(None, None, -1)),
                  stacked.T.drop_vars("variable"), xr.DataArray(stacked.values),
                  [last.u.T, last.v.T, last.w.T]):
        solver.state = np.zeros((3, 4, 6), int)
        solver.state = state
        np.testing.assert_array_equal(solver.state, stacked)


@pytest.mark.parametrize("state, message", [
    (np.ones((400, 3)), r"state: .* shape \(400, 3\), but .* \(variables, nx\) = \(3, 400\)"),
    (np.ones((3, 399)), r"state.*shape \(.*399\), but the solver has .*400\)"),
    (np.ones(1200), r"state: the array has the shape \(1200\)"),
    (xr.Dataset({"rho": ("x", np.ones(400))}), "state: it lacks the variable m"),
    (-np.ones((3, 400)), "rho is -1"),
    (np.full((3, 400), np.nan), "nan"),
])
def test_a_bad_state_changes_nothing(state, message):
    solver = relaxfv.Solver("sod")
    before = solver.state
    with pytest.raises(ValueError, match=message):
        solver.state = state
    np.testing.assert_array_equal(solver.state, before)


def test_slips_are_not_ignored():
    solver = relaxfv.Solver("sod")
    with pytest.raises(ValueError, match="read-only"):
        solver.state[0] = 2
    with pytest.raises(AttributeError):
        solver.tau = 2
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(solver)
    for slip in (lambda: solver.advance(-1), lambda: solver.advance("1"), lambda: solver.step(1.5),
                 lambda: solver.step(2**64), solver.exact):
        with pytest.raises(ValueError):
            slip()
    assert solver.steps == 0


def test_a_state_outlives_steps_and_the_solver():
    solver = relaxfv.Solver("jin-xin-smooth", {"grid.nx": 100000})
    state, dataset = solver.state, solver.to_dataset()
    expected = state.copy()
    solver.step(6)
    del solver
    gc.collect()
    np.testing.assert_array_equal(state, expected)
    np.testing.assert_array_equal(dataset.u[0], expected[0])


def test_ctrl_c_leaves_it_usable():
    """The thread that sends it can only see the steps go by if the GIL is free."""
    solver, unbroken = (relaxfv.Solver("jin-xin-smooth", ENDLESS) for _ in range(2))
    with interrupted(lambda: solver.steps > 10):
        solver.step(10**12)
    unbroken.step(solver.steps + 4)
    solver.step(4)
    assert_same_bits(solver.to_dataset(), unbroken.to_dataset())
    with interrupted(lambda: solver.steps > unbroken.steps):
        solver.advance(1e4)
    later = solver.time + 1e-3
    solver.advance(later)
    assert solver.time == later
    np.testing.assert_allclose(solver.state, solver.exact(), atol=1e-6)


def test_ctrl_c_ends_a_study():
    def helpers():
        return [thread for thread in threading.enumerate() if thread.name == "relaxfv"]

    looks = iter(range(50))
    with interrupted(lambda: next(looks, None) is None):
        relaxfv.converge("jin-xin-smooth", ENDLESS)
    for helper in helpers():
        helper.join(120)
    assert not helpers()


def test_threads_take_turns_at_one_solver():
    solver, alone = (relaxfv.Solver("jin-xin-smooth", {"grid.nx": 5000}) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (solver.step(20), solver.state), range(20)))
    alone.step(400)
    np.testing.assert_array_equal(solver.state, alone.state)


@pytest.mark.parametrize("call, label", [
    (f"run('jin-xin-smooth', {ENDLESS})", b"running"),
    (f"sweep('jin-xin-smooth', {{**{ENDLESS}, 'model.tau': [0, 1, 2]}})", b"0 of 3 runs")])
def test_a_terminal_shows_a_bar_and_ctrl_c_ends_the_script(call, label):
    ours, theirs = pty.openpty()
    script = ("import fcntl, relaxfv, signal, struct, termios;"
              "fcntl.ioctl(2, termios.TIOCSWINSZ, struct.pack('4H', 24, 80, 0, 0));"
              f"signal.signal(2, signal.default_int_handler); signal.alarm(120); relaxfv.{call}")
    with subprocess.Popen([sys.executable, "-c", script], stderr=theirs) as child:
        os.close(theirs)
        shown = b""
        while label not in shown:
            shown += os.read(ours, 1000)
        child.send_signal(2)
        while b"KeyboardInterrupt" not in shown:
            shown += os.read(ours, 1000)
    os.close(ours)
    assert b"0%|" in shown
    assert child.returncode == -2
