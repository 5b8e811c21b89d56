"""SciPy's solve_ivp with its default method. Usage: solve_ivp.py PROBLEM TOLERANCE..."""

import math
import sys
import timeit
from collections.abc import Sequence
from functools import partial

from scipy.integrate import solve_ivp

CHI2, CHI3, NU, ETA, MU, DAY, PEOPLE = 0.18, 583.47, 1 / 23, 1 / 14, 0.11, 16, 60.48e6
NU1, NU2 = 0.4 * NU, 0.6 * NU
TAU1 = (CHI2 + NU) * (CHI2 + ETA) / (PEOPLE * (NU2 + ETA + CHI2))
I1 = CHI2 * CHI3 / NU1


def lorenz(_: float, state: Sequence[float]) -> list[float]:
    x, y, z = state
    return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]


def lotka_volterra(_: float, state: Sequence[float]) -> list[float]:
    x, y = state
    return [0.5 * x - 0.02 * x * y, 0.004 * x * y - 0.4 * y]


def siru(t: float, state: Sequence[float]) -> list[float]:
    s, i, r, u, _, _, daily = state
    new = TAU1 * math.exp(-MU * max(t - DAY, 0)) * s * (i + u)
    return [-new, new - NU * i, NU1 * i - ETA * r, NU2 * i - ETA * u, NU1 * i, NU2 * i, NU1 * i - daily]


SIRU_START = [PEOPLE, I1, NU1 * I1 / (CHI2 + ETA), NU2 * I1 / (CHI2 + ETA), 0, 0, NU1 * I1 / (1 + CHI2)]
PROBLEMS = {
    "lorenz": (lorenz, (0, 10), [0.0, 1.0, 2.0]),
    "lotka-volterra": (lotka_volterra, (0, 50), [20.0, 40.0]),
    "siru": (siru, (0, 100), SIRU_START),
}

for tolerance in map(float, sys.argv[2:]):
    run = partial(solve_ivp, *PROBLEMS[sys.argv[1]], rtol=tolerance, atol=tolerance * 1e-3)
    print(min(timeit.repeat(run, number=1, repeat=3)), *run().y[:, -1])
