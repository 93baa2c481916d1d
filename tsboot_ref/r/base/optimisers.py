"""Minimisers that take the steps of R's, so that they stop where R's stop.

They follow Nash (1990), Compact Numerical Methods for Computers, algorithms 19 and 21, and
Brent (1973), Algorithms for Minimization without Derivatives, with R's documented constants.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.r.base.table import call, option, provides, require
from tsboot_ref.r.values import array, doubles, fields, names_of

Objective = Callable[[Floats], float]
Minimum = tuple[Floats, float, bool]

RELATIVE_TOLERANCE = float(np.sqrt(np.finfo(float).eps))
_DIFFERENCE_STEP = 1e-3


def slopes(function: Callable[[Floats], Any], point: Floats) -> Floats:
    """Central differences along each axis."""
    steps = _DIFFERENCE_STEP * np.eye(len(point))
    changes = np.array([function(point + step) - function(point - step) for step in steps])
    if not np.isfinite(changes).all():
        raise ValueError("non-finite finite-difference value")
    return changes / (2 * _DIFFERENCE_STEP)


def curvature(objective: Objective, point: Floats, scale: Floats) -> Floats:
    """The Hessian in the parameters' own units, of an objective that takes them over `scale`."""
    rough = slopes(lambda own: slopes(objective, own / scale) / scale, point * scale)
    return (rough + rough.T) / 2


def _backtrack(
    objective: Objective, point: Floats, value: float, direction: Floats, slope: float
) -> tuple[Floats, float] | None:
    """The first of ever shorter steps that descends enough; None once they no longer move."""
    length = 1.0
    while ((10 + point) != (10 + (trial := point + length * direction))).any():
        if np.isfinite(found := objective(trial)) and found <= value + 1e-4 * slope * length:
            return trial, found
        length *= 0.2
    return None


def variable_metric(
    objective: Objective,
    point: Floats,
    most_steps: int = 100,
    tolerance: float = RELATIVE_TOLERANCE,
    gradient_of: Any = None,
) -> Minimum:
    """The BFGS method. The inverse Hessian starts afresh after any setback, and every 2n steps."""
    gradient_of = gradient_of or (lambda at: slopes(objective, at))
    if not np.isfinite(value := objective(point)):
        raise ValueError("the initial value of the objective is not finite")
    gradient, steps, age, identity = gradient_of(point), 1, 0, np.eye(len(point))
    inverse = identity
    while steps < most_steps:
        inverse = inverse if age else identity
        direction = -inverse @ gradient
        slope = direction @ gradient
        moved = _backtrack(objective, point, value, direction, slope) if slope < 0 else None
        before, start = value, point
        point, value = moved or (point, value)
        if abs(value - before) <= tolerance * (abs(before) + tolerance):
            if not age:
                return point, value, True
            age = 0
            continue
        earlier, gradient, steps = gradient, gradient_of(point), steps + 1
        step, change = point - start, gradient - earlier
        if (bend := step @ change) <= 0 or age >= 2 * len(point):
            age = 0
            continue
        mapped, age = inverse @ change, age + 1
        mixed = np.outer(mapped, step)
        inverse = (
            inverse + ((1 + mapped @ change / bend) * np.outer(step, step) - mixed - mixed.T) / bend
        )
    return point, value, False


def bounded_minimum(
    objective: Objective, point: Floats, low: Floats, high: Floats, most_steps: int = 100
) -> Minimum:
    """scipy's L-BFGS-B, which is a later version of R's, with R's settings and differences."""
    from scipy.optimize import minimize

    def gradient(at: Floats) -> Floats:
        steps = _DIFFERENCE_STEP * np.eye(len(at))
        pairs = zip(np.clip(at + steps, low, high), np.clip(at - steps, low, high), strict=True)
        return np.array(
            [(objective(up) - objective(down)) / np.sum(up - down) for up, down in pairs]
        )

    settings = {"maxcor": 5, "ftol": 1e7 * np.finfo(float).eps, "gtol": 0, "maxiter": most_steps}
    found = minimize(
        objective,
        point,
        jac=gradient,
        method="L-BFGS-B",
        bounds=np.column_stack([low, high]),
        options=settings,
    )
    return found.x, found.fun, found.success


def _simplex(objective: Objective, point: Floats, most_calls: int, tolerance: float) -> Minimum:
    """Nelder and Mead's method."""
    calls = 0

    def height(at: Floats) -> float:
        nonlocal calls
        calls += 1
        return value if np.isfinite(value := objective(at)) else 1e35

    n = len(point)
    corners = point + (0.1 * np.abs(point).max() or 0.1) * np.eye(n + 1, n, -1)
    heights = np.array([height(corner) for corner in corners])
    margin = tolerance * (abs(heights[0]) + tolerance)
    while np.ptp(heights) > margin and calls <= most_calls:
        best, worst = np.argmin(heights), np.argmax(heights)
        centre, highest = (corners.sum(axis=0) - corners[worst]) / n, heights[worst]
        mirrored = height(mirror := 2 * centre - corners[worst])
        if mirrored < heights[best]:
            stretched = height(beyond := 2 * mirror - centre)
            corners[worst], heights[worst] = (
                (beyond, stretched) if stretched < mirrored else (mirror, mirrored)
            )
            continue
        if mirrored < highest:
            corners[worst], heights[worst] = mirror, mirrored
        if (drawn_in := height(inner := (corners[worst] + centre) / 2)) < heights[worst]:
            corners[worst], heights[worst] = inner, drawn_in
        elif mirrored >= highest:
            corners = (corners + corners[best]) / 2
            heights = np.array(
                [heights[i] if i == best else height(c) for i, c in enumerate(corners)]
            )
    return corners[np.argmin(heights)], heights.min(), calls <= most_calls


@provides(inexact="optimiser")
def optim(
    par: Any,
    fn: Any,
    gr: Any = None,
    *args: Any,
    method: Any = "Nelder-Mead",
    lower: Any = -np.inf,
    upper: Any = np.inf,
    control: Any = None,
    hessian: Any = False,
    **kwargs: Any,
) -> Any:
    settings = dict(control or {})
    start, sign = doubles(par), float(settings.pop("fnscale", 1))
    scale = doubles(settings.pop("parscale", np.ones(len(start))))
    tolerance, most = float(settings.pop("reltol", RELATIVE_TOLERANCE)), settings.pop("maxit", None)
    require(not settings.keys() - {"trace"}, f"optim with the controls {', '.join(settings)}")
    method = option(method, "Nelder-Mead", "BFGS", "L-BFGS-B", "Brent")
    low, high = (np.resize(doubles(bound), len(start)) / scale for bound in (lower, upper))

    def scaled(function: Any, at: Floats) -> Any:
        return doubles(call(function, array(at * scale, names_of(par)), *args, **kwargs)) / sign

    def objective(at: Floats) -> float:
        return scaled(fn, at)[0]

    if method == "Brent":
        least = _line_minimum(
            lambda at: objective(np.array([at])), float(lower), float(upper), tolerance
        )
        point, value, converged = np.array([least]), objective(np.array([least])), True
    elif method == "L-BFGS-B" or np.isfinite([low, high]).any():
        point, value, converged = bounded_minimum(
            objective, start / scale, low, high, int(most or 100)
        )
    elif method == "BFGS":
        gradient = gr and (lambda at: scaled(gr, at) * scale)
        point, value, converged = variable_metric(
            objective, start / scale, int(most or 100), tolerance, gradient
        )
    else:
        point, value, converged = _simplex(objective, start / scale, int(most or 500), tolerance)
    return fields(
        par=array(point * scale, names_of(par)),
        value=value * sign,
        convergence=int(not converged),
        hessian=curvature(objective, point, scale) * sign if hessian else None,
    )


def _line_minimum(
    function: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(
        function, bounds=(low, high), method="bounded", options={"xatol": tolerance}
    )
    return float(found.x)


def _ends(interval: Any, lower: Any, upper: Any) -> tuple[float, float]:
    return (
        float(doubles(interval).min() if lower is None else lower),
        float(doubles(interval).max() if upper is None else upper),
    )


@provides("optimize", "optimise", inexact="optimiser")
def optimize(
    f: Any,
    interval: Any = None,
    *args: Any,
    lower: Any = None,
    upper: Any = None,
    maximum: Any = False,
    tol: Any = 2.0**-13,
    **kwargs: Any,
) -> Any:
    def value(at: float) -> float:
        return float(call(f, np.float64(at), *args, **kwargs))

    sign = -1 if maximum else 1
    best = _line_minimum(lambda at: sign * value(at), *_ends(interval, lower, upper), float(tol))
    return fields(**{"maximum" if maximum else "minimum": best}, objective=value(best))


@provides(inexact="optimiser")
def uniroot(
    f: Any,
    interval: Any = None,
    *args: Any,
    lower: Any = None,
    upper: Any = None,
    tol: Any = 2.0**-13,
    **kwargs: Any,
) -> Any:
    from scipy.optimize import brentq

    def value(at: float) -> float:
        return float(call(f, np.float64(at), *args, **kwargs))

    root = brentq(value, *_ends(interval, lower, upper), xtol=float(tol))
    return fields(root=root, f_root=value(root))


@provides(inexact="optimiser")
def nlm(f: Any, p: Any, *args: Any, hessian: Any = False, **kwargs: Any) -> Any:
    """This takes other steps than R's, so they agree only where both reach the minimum."""
    from scipy.optimize import minimize

    def objective(at: Floats) -> float:
        value = float(doubles(call(f, array(at), *args, **kwargs))[0])
        return value if np.isfinite(value) else 1e35

    found = minimize(objective, doubles(p), method="BFGS", jac="3-point", tol=1e-8)
    curved = curvature(objective, found.x, np.ones(len(found.x))) if hessian else None
    return fields(minimum=found.fun, estimate=found.x, hessian=curved)


@provides()
def integrate(
    f: Any, lower: Any, upper: Any, *args: Any, rel_tol: Any = 2.0**-13, **kwargs: Any
) -> Any:
    """R and scipy both run QUADPACK."""
    from scipy.integrate import quad

    def height(at: float) -> float:
        return float(doubles(call(f, np.float64(at), *args, **kwargs))[0])

    settings = {"epsabs": float(rel_tol), "epsrel": float(rel_tol), "limit": 100}
    value, error = quad(height, float(lower), float(upper), **settings)
    return fields(["integrate"], value=value, abs_error=error)
