"""Fits SIRU to cumulative cases with SciPy's differential evolution over a Numba RK4.

Reads a JSON list of problems, and prints the seconds and the MAD for each. The second argument is "plain", or "vectorized" to
score a whole generation in one compiled call. Compilation is not timed.
"""
import json
import sys
import time

import numpy as np
from numba import njit
from scipy.optimize import differential_evolution

STEPS_A_DAY = 4


@njit(fastmath=True)
def deviation(x, f, population, counts):
    chi2, chi3, mu, start = x[0], np.exp(x[1]), np.exp(x[2]), x[3]
    nu, eta = 1 / x[4], 1 / x[5]
    nu1, nu2 = f * nu, (1 - f) * nu
    tau1 = (chi2 + nu) * (chi2 + eta) / (population * (nu2 + eta + chi2))

    def rates(tau, s, i, u):
        infections = tau * s * (i + u)
        return -infections, infections - nu * i, nu2 * i - eta * u

    h = 1 / STEPS_A_DAY
    s, i = population, chi2 * chi3 / nu1
    u = nu2 * i / (chi2 + eta)
    cases, total, tau = counts[0], 0.0, tau1
    for day in range(1, len(counts)):
        for step in range(STEPS_A_DAY):
            t = day - 1 + step * h
            middle = tau1 * np.exp(-mu * max(t + h / 2 - start, 0.0))
            end = tau1 * np.exp(-mu * max(t + h - start, 0.0))
            s1, i1, u1 = rates(tau, s, i, u)
            s2, i2, u2 = rates(middle, s + h / 2 * s1, i + h / 2 * i1, u + h / 2 * u1)
            s3, i3, u3 = rates(middle, s + h / 2 * s2, i + h / 2 * i2, u + h / 2 * u2)
            s4, i4, u4 = rates(end, s + h * s3, i + h * i3, u + h * u3)
            cases += nu1 * h * (i + h / 6 * (i1 + i2 + i3))
            s += h / 6 * (s1 + 2 * s2 + 2 * s3 + s4)
            i += h / 6 * (i1 + 2 * i2 + 2 * i3 + i4)
            u += h / 6 * (u1 + 2 * u2 + 2 * u3 + u4)
            tau = end
        total += abs(cases - counts[day])
    return total / len(counts)


@njit(fastmath=True)
def deviations(generation, f, population, counts):
    return np.array([deviation(generation[:, k], f, population, counts) for k in range(generation.shape[1])])


def fit(problem, vectorized, generations=1000):
    day = problem["intervention"]
    bounds = [(0.05, 0.5), (np.log(5), np.log(2e4)), (np.log(0.005), np.log(2)), (max(day - 10, 0), day + 10), (1, 31), (1, 31)]
    return differential_evolution(
        deviations if vectorized else deviation,
        bounds,
        args=(float(problem["f"]), float(problem["population"]), np.array(problem["counts"], dtype=float)),
        maxiter=generations,
        seed=1,
        polish=False,
        vectorized=vectorized,
        updating="deferred" if vectorized else "immediate",
    ).fun


def main(path, mode):
    with open(path) as file:
        problems = json.load(file)
    fit(problems[0], mode == "vectorized", generations=2)
    for problem in problems:
        began = time.process_time()
        mad = fit(problem, mode == "vectorized")
        print(time.process_time() - began, mad)


if __name__ == "__main__":
    main(*sys.argv[1:])
