"""Classic public series, kept as CSV files in `series/`."""

from importlib.resources import files
from typing import Any

from tsboot_ref.base.arguments import choice

_CREDITS = {
    "air_passengers": "International airline passengers a month, in thousands, 1949 to 1960. "
    "Box, Jenkins and Reinsel (1976), Series G, as R's AirPassengers.",
    "lynx": "Lynx trapped a year in Canada, 1821 to 1934. Brockwell and Davis (1991), Series G, "
    "as R's lynx.",
    "macro": "US inflation, unemployment and three-month Treasury bill rate, in percent, 1959 Q2 "
    "to 2009 Q3. Federal Reserve Bank of St. Louis and Bureau of Labor Statistics (public "
    "domain), as compiled by Skipper Seabold in statsmodels' macrodata.",
    "nile": "Yearly flow of the Nile at Aswan, in 100 million cubic metres, 1871 to 1970. Durbin "
    "and Koopman (2001), as R's Nile.",
    "sunspots": "Yearly sunspot numbers, 1700 to 1988. Tong (1996), as R's sunspot.year.",
}


def names() -> list[str]:
    """List the bundled series.

    Returns
    -------
    list of str
        The names that `load` and `credit` take.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.datasets.names()
    ['air_passengers', 'lynx', 'macro', 'nile', 'sunspots']
    """
    return list(_CREDITS)


def credit(name: str) -> str:
    """Say what a bundled series measures, and where it comes from.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.

    Returns
    -------
    str
        The description and the source.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.datasets.credit("sunspots")
    "Yearly sunspot numbers, 1700 to 1988. Tong (1996), as R's sunspot.year."
    """
    return _CREDITS[choice("name", name, _CREDITS)]


def load(name: str) -> Any:
    """Load a bundled series.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.

    Returns
    -------
    pandas.Series or pandas.DataFrame
        A fresh copy in floats, indexed by year or date. Only "macro" has several columns.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> lynx = tb.datasets.load("lynx")
    >>> len(lynx), float(lynx[1821])
    (114, 269.0)
    """
    import pandas as pd

    path = files("tsboot_ref.data") / "series" / f"{choice('name', name, _CREDITS)}.csv"
    with path.open("rb") as stream:
        table = pd.read_csv(stream, index_col=0).astype(float)
    if table.index.name == "date":
        table.index = pd.DatetimeIndex(table.index, freq="infer")
    return table.squeeze("columns")
