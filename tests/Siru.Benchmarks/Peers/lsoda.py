"""SciPy's LSODA with its band given, on Fisher's equation. Usage: lsoda.py PROBLEM TOLERANCE..."""

import sys
import timeit
from functools import partial

import numpy as np
from scipy.integrate import odeint

START = np.where(np.arange(1000) < 50, 1.0, 0.0)


def fisher(u: np.ndarray, _: float) -> np.ndarray:
    padded = np.concatenate((u[:1], u, u[-1:]))
    return 10000 * (padded[:-2] - 2 * u + padded[2:]) + u * (1 - u)


for tolerance in map(float, sys.argv[2:]):
    run = partial(odeint, fisher, START, [0, 5], ml=1, mu=1, rtol=tolerance, atol=tolerance * 1e-3, mxstep=10**6)
    print(min(timeit.repeat(run, number=1, repeat=3)), *run()[-1])
