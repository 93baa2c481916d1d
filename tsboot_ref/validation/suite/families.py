"""The methods that `validate` covers, and the series on which it tries each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tsboot_ref.data import bundled
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods import Method, parse_method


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

    def method(self, block_length: int) -> Method:
        text = self.pattern.replace("{l}", str(block_length))
        return parse_method(text.replace("{2l}", str(2 * block_length)))


FAMILIES = (
    Family("IID", "iid", {"Nile": 1}),
    Family("Non-overlapping", "non-overlapping:{l}", {"log lynx": 10, "air passengers": 12}),
    Family("Moving", "moving:{l}", {"log lynx": 10, "US macro": 16}),
    Family("Circular", "circular:{l}", {"Nile": 14, "sunspots": 22}),
    Family("Stationary", "stationary:{l}", {"log lynx": 10, "US macro": 20}),
    Family("Stationary, no wrap", "stationary:{l}:no-wrap", {"Nile": 12}),
    Family("Local", "local:{l}:{2l}", {"air passengers": 12}),
    Family("Residual, blocks", "residual:ar1:moving:{l}", {"air passengers": 12}),
    Family("Residual, Cholesky", "residual:cholesky", {"Nile": 1}),
    Family("Autoregressive, sieve", "autoregressive:aic", {"log lynx": 1}),
    Family("Autoregressive, blocks", "autoregressive:2:yule-walker:circular:{l}", {"log lynx": 8}),
    Family("Autoregressive, normal", "autoregressive:2:observed:normal", {"sunspots": 1}),
    Family("ARIMA", "arima:0,1,1", {"Nile": 1}),
    Family("Cholesky", "cholesky", {"Nile": 1, "US macro": 1}),
    Family("Cholesky, whitened", "cholesky:whitened", {"log lynx": 1}),
    Family("Phase scramble", "phase-scramble", {"sunspots": 1}, "acf1"),
    Family("Phase scramble, marginal", "phase-scramble:keep-marginal", {"log lynx": 1}, "acf1"),
)

#: Each series' data set, and what is done to it.
SERIES: dict[str, tuple[str, Callable[..., object]]] = {
    "Nile": ("nile", np.asarray),
    "log lynx": ("lynx", lambda counts: np.log(np.asarray(counts))),
    "air passengers": ("air_passengers", np.asarray),
    "sunspots": ("sunspots", np.asarray),
    "US macro": ("macro", lambda table: table.iloc[:, :2]),
}


def bundled_series(name: str) -> Sample:
    data_set, prepare = SERIES[name]
    return as_sample(prepare(bundled.load(data_set)))
