"""Random draws from R's stream, and densities, probabilities and quantiles."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.r import distributions, draws
from tsboot_ref.r.base.structures import length
from tsboot_ref.r.base.table import Function, call, provides
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import array, columns_of, doubles, elements, elementwise, flat, names_of


def _count(n: Any) -> int:
    return int(n) if np.size(n) == 1 else np.size(n)


def _drawing(draw: Function) -> Function:
    def on_any_count(n: Any, *args: Any, **kwargs: Any) -> Any:
        return draw(_count(n), *args, **kwargs)

    on_any_count.__wrapped__ = draw  # type: ignore[attr-defined]  # R's arguments are draw's
    return on_any_count


rnorm = provides(name="rnorm")(_drawing(distributions.rnorm))
for _name in ("runif", "rexp", "rgamma", "rchisq", "rt", "rbinom", "rpois", "rgeom"):
    provides(name=_name)(_drawing(vars(distributions)[_name]))


@provides()
def rlnorm(n: Any, meanlog: Any = 0, sdlog: Any = 1) -> Any:
    return np.exp(rnorm(n, meanlog, sdlog))


def _uniforms(n: Any) -> Any:
    return array(distributions.runif(_count(n)))


@provides()
def rcauchy(n: Any, location: Any = 0, scale: Any = 1) -> Any:
    return location + scale * np.tan(np.pi * _uniforms(n))


@provides()
def rlogis(n: Any, location: Any = 0, scale: Any = 1) -> Any:
    uniform = _uniforms(n)
    return location + scale * np.log(uniform / (1 - uniform))


@provides()
def rweibull(n: Any, shape: Any, scale: Any = 1) -> Any:
    return scale * (-np.log(_uniforms(n))) ** (1 / shape)


@provides()
def rnbinom(n: Any, size: Any, prob: Any = None, mu: Any = None) -> Any:
    scale = mu / size if prob is None else (1 - prob) / prob
    pairs = zip(*(np.resize(doubles(value), _count(n)) for value in (size, scale)), strict=True)
    return [distributions.rpois(1, distributions.rgamma(1, a, scale=s))[0] for a, s in pairs]


@provides()
def sample_int(n: Any, size: Any = None, replace: Any = False, prob: Any = None) -> Any:
    return draws.sample_int(int(n), None if size is None else int(size), bool(replace), prob)


@provides()
def sample(x: Any, size: Any = None, replace: Any = False, prob: Any = None) -> Any:
    if length(x) == 1 and flat(x).dtype == float and flat(x)[0] >= 1:
        return sample_int(x, size, replace, prob)
    return at(x, sample_int(length(x), size, replace, prob))


@provides()
def set_seed(seed: Any) -> None:
    draws.set_seed(int(seed))


@provides("MASS::mvrnorm")
def mvrnorm(n: Any = 1, mu: Any = None, Sigma: Any = None) -> Any:
    from scipy.linalg import eigh

    values, vectors = eigh(columns_of(Sigma), driver="evr")
    normals = doubles(rnorm(len(values) * n)).reshape(len(values), -1)
    table = doubles(mu) + (vectors[:, ::-1] * np.sqrt(values[::-1].clip(0)) @ normals).T
    return array(table[0], names_of(mu)) if n == 1 else array(table, labels=(None, names_of(mu)))


def _gamma(shape: Any, rate: Any = 1, scale: Any = None) -> Any:
    return shape, 0, 1 / rate if scale is None else scale


# For each of R's laws: scipy's name, and R's parameters turned into scipy's.
_LAWS: dict[str, tuple[str, Callable[..., Any]]] = {
    "norm": ("norm", lambda mean=0, sd=1: (mean, sd)),
    "lnorm": ("lognorm", lambda meanlog=0, sdlog=1: (sdlog, 0, np.exp(meanlog))),
    "unif": ("uniform", lambda min=0, max=1: (min, max - min)),
    "exp": ("expon", lambda rate=1: (0, 1 / rate)),
    "logis": ("logistic", lambda location=0, scale=1: (location, scale)),
    "cauchy": ("cauchy", lambda location=0, scale=1: (location, scale)),
    "weibull": ("weibull_min", lambda shape, scale=1: (shape, 0, scale)),
    "gamma": ("gamma", _gamma),
    "beta": ("beta", lambda shape1, shape2: (shape1, shape2)),
    "t": ("t", lambda df: (df,)),
    "chisq": ("chi2", lambda df: (df,)),
    "f": ("f", lambda df1, df2: (df1, df2)),
    "pois": ("poisson", lambda lambda_: (lambda_,)),
    "binom": ("binom", lambda size, prob: (size, prob)),
    "geom": ("geom", lambda prob: (prob, -1)),
}


def _enter_law(name: str, in_scipy: str, parameters: Callable[..., Any]) -> None:
    def value(method: str, at: Any, args: Any, kwargs: Any) -> Any:
        from scipy import stats

        law = vars(stats)[in_scipy]
        if isinstance(law, stats.rv_discrete):
            method = method.replace("pdf", "pmf")
        given = elements(call(parameters, *args, **kwargs))
        return elementwise(getattr(law, method), at, *given)

    def density(x: Any, *args: Any, log: Any = False, **kwargs: Any) -> Any:
        return value("logpdf" if log else "pdf", x, args, kwargs)

    def probability(
        q: Any, *args: Any, lower_tail: Any = True, log_p: Any = False, **kwargs: Any
    ) -> Any:
        lower_tail = kwargs.pop("lower", lower_tail)  # shortened so often that it is worth a line
        return value("log" * bool(log_p) + ("cdf" if lower_tail else "sf"), q, args, kwargs)

    def quantile(p: Any, *args: Any, lower_tail: Any = True, **kwargs: Any) -> Any:
        return value("ppf" if kwargs.pop("lower", lower_tail) else "isf", p, args, kwargs)

    provides(name=f"d{name}")(density)
    provides(name=f"p{name}")(probability)
    provides(name=f"q{name}")(quantile)


for _name, _law in _LAWS.items():
    _enter_law(_name, *_law)
