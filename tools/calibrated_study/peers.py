"""The standard errors that users of R and arch have today, and R's long real series."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from arch.covariance import kernel

#: Data sets of R's `datasets` package, whose help pages name their sources.
REAL = {
    "tree rings (Graybill)": "treering",
    "monthly sunspots (Royal Observatory of Belgium)": "sunspot.month",
    "daily DAX returns (Erste Bank)": "diff(log(EuStockMarkets[, 'DAX']))",
}


def real_series(name):
    command = ["Rscript", "-e", f"cat(format({REAL[name]}, digits = 17))"]
    return np.array(subprocess.run(command, capture_output=True, check=True).stdout.split(), float)


def _kernhac(series):
    with tempfile.TemporaryDirectory() as folder:
        given, errors = Path(folder, "series"), Path(folder, "errors")
        series.tofile(given)
        shape = [str(series.shape[1]), str(series.ndim - 1)]
        script = Path(__file__).with_name("kernhac.R")
        subprocess.run(["Rscript", script, given, *shape, errors], check=True)
        return np.fromfile(errors)


def _scores(series):
    """What arch's estimators are given: the series itself, or a slope's influence series."""
    if series.ndim == 1:
        return series
    y, x = (series - series.mean(axis=0)).T
    return x * (y - x * (x @ y) / (x @ x)) / x.var()


def _arch(estimator):
    def errors(series):
        return np.sqrt([estimator(_scores(x)).cov.long_run.item() / len(x) for x in series])

    return errors


#: From a batch of series to their standard errors. Each peer chooses its own bandwidth.
STD_ERRORS = {
    "kernHAC": _kernhac,
    "arch Bartlett": _arch(kernel.Bartlett),
    "arch quadratic spectral": _arch(kernel.QuadraticSpectral),
}
