# Times SciPy's curve_fit on the problems that run.ts sends as JSON, with exact Jacobians, in each of three settings.
import json
import sys
import time
import warnings

import numpy as np
import scipy
from scipy.optimize import curve_fit

TIGHT = dict(ftol=1e-15, xtol=1e-15, gtol=1e-15)
SETTINGS = [
    dict(method="lm", maxfev=20000, col_deriv=True),
    dict(method="lm", maxfev=20000, col_deriv=True, **TIGHT),
    dict(method="trf", max_nfev=20000, x_scale="jac", **TIGHT),
]
SECONDS = 0.03
warnings.simplefilter("ignore")


def timed(problem, start, setting):
    scope = {"np": np, **{name: np.array(problem[name], float) for name in ("x1", "x2", "y")}}
    exec(problem["source"], scope)
    columns = scope["jacobian"]
    jacobian = columns if setting.get("col_deriv") else lambda *args: columns(*args).T
    times = []
    while len(times) < 2 or sum(times) < SECONDS:
        began = time.perf_counter()
        try:
            values, _ = curve_fit(scope["curve"], scope["x1"], scope["y"], start, jac=jacobian, check_finite=False, **setting)
        except (RuntimeError, ValueError):
            values = np.zeros(len(start))
        times.append(time.perf_counter() - began)
    return {"values": np.nan_to_num(values).tolist(), "ms": 1000 * min(times)}


fits = [
    [timed(problem, start, setting) for setting in SETTINGS]
    for problem in json.load(sys.stdin)
    for start in problem["starts"]
]
json.dump({"version": scipy.__version__, "fits": fits}, sys.stdout)
