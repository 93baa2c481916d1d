"""The methods that `validate` covers, and the series on which it tries each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data import bundled
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods import METHODS, Method, parse_method
from tsboot_ref.methods.garch import clustered_noise
from tsboot_ref.methods.probing import LEVEL, noise, table


@dataclass(frozen=True)
class Family:
    """One row of the report."""

    label: str
    #: The method, with `{l}` for a block length and `{2l}` for twice that.
    pattern: str
    #: The bundled series that it is tried on, each with its block length.
    bundled: dict[str, int]
    #: Coverage is that of the mean, except for methods that leave the mean as it is.
    statistic: str = "mean"

    #: Further methods and series, for the checks that need no simulation.
    variants: tuple[tuple[str, str], ...] = ()
    #: False for a row that differs from another only in what that one's coverage cannot show.
    with_coverage: bool = True

    def method(self, block_length: int) -> Method:
        text = self.pattern.replace("{l}", str(block_length))
        return parse_method(text.replace("{2l}", str(2 * block_length)))


def _on(method: str, *series: str) -> tuple[tuple[str, str], ...]:
    return tuple((method, name) for name in series)


_AIC_TIES = ("close orders A", "close orders B", "close orders C", "short")
_BIC_TIES = ("close orders D", "close orders E", "close VAR orders A", "close VAR orders B")
_TAPER_TIES = ("close bands A", "close bands B", "close bands C", "close bands D")

_LISTED = (
    Family("IID", "iid", {"Nile": 1}),
    Family("Non-overlapping", "non-overlapping:{l}", {"log lynx": 10, "air passengers": 12}),
    Family("Moving", "moving:{l}", {"log lynx": 10, "US macro": 16}),
    Family(
        "Moving, shifted",
        "moving:{l}:shift",
        {"log lynx": 10},
        variants=(("moving:25:shift", "Nile"), ("residual:moving:7:shift", "US macro")),
    ),
    Family("Circular", "circular:{l}", {"Nile": 14, "sunspots": 22}),
    Family(
        "Stationary",
        "stationary:{l}",
        {"log lynx": 10, "US macro": 20},
        variants=(("stationary:4.6", "Nile by year"), ("stationary:auto", "Nile")),
    ),
    Family("Stationary, no wrap", "stationary:{l}:no-wrap", {"Nile": 12}),
    Family("Local", "local:{l}:{2l}", {"air passengers": 12}),
    Family(
        "Seasonal",
        "seasonal:{l}:12",
        {"air passengers": 10},
        variants=(("seasonal:7:4", "US macro"), ("ar:2:seasonal:3:12", "log passengers")),
    ),
    Family(
        "Tapered",
        "tapered:{l}",
        {"log lynx": 10},
        variants=(
            ("tapered:9:bartlett", "US macro"),
            ("tapered:3:1,4,2", "Nile"),
            ("tapered:6:blackman", "Nile"),
            ("residual:tapered:7:hamming", "Nile"),
        ),
    ),
    Family("Tapered, Hann", "tapered:{2l}:hann", {"Nile": 6}, with_coverage=False),
    Family(
        "Wild",
        "wild:normal:{l}",
        {"Nile": 7},
        variants=(
            ("wild", "US macro"),
            ("wild:mammen:5", "log lynx"),
            ("residual:wild", "air passengers"),
            ("arima:1,1,0:wild", "Nile"),
        ),
    ),
    Family(
        "Dependent wild",
        "dependent-wild:{l}",
        {"Nile": 8},
        variants=(("residual:dependent-wild:6", "US macro"), ("ar:1:dependent-wild:3", "Nile")),
    ),
    Family(
        "Residual, blocks",
        "residual:ar1:moving:{l}",
        {"air passengers": 12},
        variants=(
            ("residual:ar3:uncentred:stationary:7", "log lynx"),
            ("residual:circular:9", "US macro"),
            ("residual:ar2:iid", "Nile by year"),
        ),
    ),
    Family("Residual, Cholesky", "residual:cholesky", {"Nile": 1}),
    Family(
        "Autoregressive, sieve",
        "autoregressive:aic",
        {"log lynx": 1},
        variants=_on("ar:aic", "sunspots", *_AIC_TIES)
        + _on("ar:aic:yule-walker", "log lynx", *_AIC_TIES),
    ),
    Family("Autoregressive, blocks", "autoregressive:2:yule-walker:circular:{l}", {"log lynx": 8}),
    Family("Autoregressive, normal", "autoregressive:2:observed:normal", {"sunspots": 1}),
    Family(
        "Autoregressive, wild",
        "autoregressive:2:wild",
        {"log lynx": 1},
        with_coverage=False,
    ),
    Family(
        "Autoregressive, wild blocks",
        "autoregressive:1:wild:mammen:{l}",
        {"Nile": 4},
        variants=_on("ar:2:wild:mammen:3", "US macro"),
        with_coverage=False,
    ),
    Family(
        "Autoregressive, BIC, VAR",
        "autoregressive:bic",
        {"two columns": 1},
        variants=_on("ar:bic", "US macro", *_BIC_TIES)
        + _on("ar:bic:yule-walker", "US macro", *_BIC_TIES[:2])
        + (("ar:aic:observed:normal", "US macro"), ("ar:3:moving:6", "US macro")),
        with_coverage=False,
    ),
    Family(
        "GARCH-filtered",
        "garch",
        {"returns": 1},
        variants=(("garch", "long returns"), ("garch:2,0", "returns")),
    ),
    Family(
        "ARIMA",
        "arima:0,1,1",
        {"Nile": 1},
        variants=(
            ("arima:2,0,1", "log lynx"),
            ("arima:1,1,2:drift:moving:6", "log passengers"),
            ("arima:1,2,0:normal", "Nile"),
        ),
    ),
    Family(
        "Cholesky",
        "cholesky",
        {"Nile": 1, "US macro": 1},
        variants=_on(
            "cholesky",
            "air passengers",
            "sunspots",
            "short",
            "no dependence",
            "a column twice",
            *_TAPER_TIES,
        ),
    ),
    Family(
        "Cholesky, whitened",
        "cholesky:whitened",
        {"log lynx": 1},
        variants=_on("cholesky:whitened", "US macro"),
    ),
    Family("Phase scramble", "phase-scramble", {"sunspots": 1}, "acf1"),
    Family(
        "Phase scramble, marginal",
        "phase-scramble:keep-marginal",
        {"log lynx": 1},
        "acf1",
        _on("phase:keep-marginal", "sunspots"),
    ),
    Family(
        "Surrogate, Fourier",
        "surrogate",
        {"log lynx": 1},
        "acf1",
        _on("surrogate", "US macro", "short"),
    ),
    Family(
        "Surrogate, AAFT",
        "surrogate:aaft",
        {"log lynx": 1},
        "acf1",
        _on("surrogate:aaft", "US macro"),
        with_coverage=False,
    ),
    Family(
        "Surrogate, IAAFT",
        "surrogate:iaaft:5",
        {"skewed": 1},
        "acf1",
        _on("surrogate:iaaft", "log lynx", "two columns"),
        with_coverage=False,
    ),
)

_LISTED_NAMES = {family.method(2).name for family in _LISTED}
#: A registered method that is not listed above gets a row of its own all the same.
FAMILIES = _LISTED + tuple(
    Family(kind.__name__, f"{name}:{kind.example_words}".rstrip(":"), {"log lynx": 10})
    for name, kind in METHODS.items()
    if name not in _LISTED_NAMES
)

#: Each series' data set, and what is done to it.
SERIES: dict[str, tuple[str, Callable[..., object]]] = {
    "Nile": ("nile", np.asarray),
    "log lynx": ("lynx", lambda counts: np.log(np.asarray(counts))),
    "Nile by year": ("nile", lambda flows: flows),
    "log passengers": ("air_passengers", lambda counts: np.log(np.asarray(counts))),
    "air passengers": ("air_passengers", np.asarray),
    "sunspots": ("sunspots", np.asarray),
    "US macro": ("macro", lambda frame: frame.iloc[:, :2]),
}
#: The length and number of simulated series. On "close orders", AIC's choice changes with 2% more
#: or less penalty. On "close bands", the taper's does with 2% in its threshold, or with one quiet
#: lag more or fewer.
_SIMULATED = {
    "close orders A": (60, 73),
    "close orders B": (60, 79),
    "close orders C": (60, 240),
    "close bands A": (120, 23),
    "close bands B": (120, 49),
    "close bands C": (120, 8),
    "close bands D": (120, 35),
    "close orders D": (60, 92),
    "close orders E": (60, 188),
    "short": (21, 0),
}
#: Other simulated series, for what the bundled ones lack. On "close VAR orders" and on "close
#: orders" D and E, it is BIC's choice that changes with 2% more or less penalty.
_MADE: dict[str, Callable[[], Floats]] = {
    "two columns": lambda: table(80, 2),
    "close VAR orders A": lambda: table(60, 2, 18),
    "close VAR orders B": lambda: table(60, 2, 24),
    "no dependence": lambda: np.random.RandomState(1).normal(size=90),
    "a column twice": lambda: table(40, 2) @ [[1, 0, 1.8], [0, 3, 0]],
    "skewed": lambda: np.exp(noise(64) / 10),
    "returns": lambda: 0.5 + clustered_noise(120, 100),
    "long returns": lambda: 0.5 + clustered_noise(1500),
}


@cache
def bundled_series(name: str) -> Sample:
    if name in _SIMULATED:
        return Sample(LEVEL + noise(*_SIMULATED[name]))
    if name in _MADE:
        return Sample(_MADE[name]())
    data_set, prepare = SERIES[name]
    return as_sample(prepare(bundled.load(data_set)))
