"""Recovers Manning's n from the water levels that three gauges have measured."""
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import relaxfv

TIMES = np.arange(0, 36001, 900)  # a reading every quarter of an hour


def levels(n: float, cells: int) -> NDArray[np.float64]:
    result = relaxfv.run("flood-wave", {"parameters.n": n, "grid.nx": cells})
    return np.asarray(result.h_gauge.interp(gauge_time=TIMES))


# Made-up measurements: a finer run with n = 0.03, and noise of 2 cm.
measured = np.random.default_rng(1).normal(levels(0.03, 800), 0.02)

fit = minimize_scalar(lambda n: np.mean((levels(n, 100) - measured) ** 2), bounds=(0.015, 0.06),
                      method="bounded")
print(f"n = {fit.x:.4f}, with a misfit of {100 * np.sqrt(fit.fun):.1f} cm")
