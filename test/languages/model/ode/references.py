"""Writes references.json: solutions, and their derivatives by the log of each parameter.

Lotka-Volterra is solved by mpmath's Taylor series at 30 digits, with central differences. The stiff systems are solved
by SciPy's LSODA with their sensitivity equations, whose Jacobians come from complex steps. Run it as `python3 references.py`.
"""
import json, pathlib
import numpy as np
from mpmath import mp, mpf, odefun
from scipy.integrate import solve_ivp

mp.dps = 30


def predation(parameters, times):
    def solve(a, b, c, d, u, v):
        y = odefun(lambda t, y: [(a - b * y[1]) * y[0], (d * y[0] - c) * y[1]], 0, [u, v])
        return np.array([y(t) for t in times]).ravel()

    def moved(j, step):
        return solve(*[mpf(p) * (1 + step * (i == j)) for i, p in enumerate(parameters)])

    h = mpf("1e-10")
    slopes = [(moved(j, h) - moved(j, -h)) / (2 * h) for j in range(len(parameters))]
    return dict(parameters=parameters, times=times, values=moved(0, 0), slopes=np.transpose(slopes))


def stiff(f, parameters, initial, times):
    p, n = np.array(parameters), len(initial)

    def extended(t, z):
        y, rows = z[:n], z[n:].reshape(len(p), n)
        moved = [f(y + 1e-100j * row, p * (1 + 1e-100j * unit)) for row, unit in zip(rows, np.eye(len(p)))]
        return np.concatenate([f(y, p), *(np.imag(slope) * 1e100 for slope in moved)])

    start = np.concatenate([initial, np.zeros(n * len(p))])
    solved = solve_ivp(extended, (0, times[-1]), start, "LSODA", times, rtol=1e-12, atol=1e-17)
    assert solved.success
    slopes = solved.y[n:].reshape(len(p), n, -1).transpose(2, 1, 0).reshape(-1, len(p))
    return dict(parameters=parameters, times=times, values=solved.y[:n].T.ravel(), slopes=slopes)


def robertson(y, p):
    slow, fast, back = p[0] * y[0], p[1] * y[1] ** 2, p[2] * y[1] * y[2]
    return [back - slow, slow - fast - back, fast]


def van_der_pol(y, p):
    return [y[1], p[0] * (1 - y[0] ** 2) * y[1] - y[0]]


references = dict(
    predation=predation([0.55, 0.028, 0.8, 0.024, 34, 5.9], [1, 7.5, 20]),
    robertson=stiff(robertson, [0.04, 3e7, 1e4], [1, 0, 0], [0.4, 40, 4e3, 4e5]),
    vanDerPol=stiff(van_der_pol, [100.0], [2, 0], [50, 120, 200]),
)
text = json.dumps(references, default=lambda array: array.astype(float).tolist())
(pathlib.Path(__file__).parent / "references.json").write_text(text + "\n")
