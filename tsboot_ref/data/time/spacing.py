"""How evenly a run of dates or numbers is spaced."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsboot_ref.base.arrays import Floats, Ints

Times = NDArray[Any]  # floats, or datetime64[us]


def gaps(times: Times) -> Ints:
    """The positions in ascending `times` after which the step is clearly longer than usual."""
    steps = np.diff(_ticks(times))
    if len(steps) == 0 or steps.max() <= 1.5 * steps.min():
        return np.array([], dtype=int)
    return np.flatnonzero(steps > 1.5 * np.quantile(steps, 0.5, method="lower"))


def direction(times: Times) -> int:
    """1 if every step goes forward, -1 if every step goes back, else 0."""
    if (times[1:] > times[:-1]).all():
        return 1
    return -1 if (times[1:] < times[:-1]).all() else 0


def counts_evenly(values: Floats, share: float = 1.0) -> bool:
    """Whether at least `share` of the steps are of one size, as those of a counter are."""
    steps = np.diff(values)
    usual = float(np.median(steps)) if len(steps) > 1 else 0.0
    # Decimal years such as 1949.08, 1949.17 are even only up to their rounding.
    slack = 0.15 * abs(usual) if abs(usual) < 1 else 0
    return bool(usual != 0 and np.mean(np.abs(steps - usual) <= slack) >= share)


def period_labels(start: float, frequency: float, count: int) -> list[str]:
    """The times of an R `ts` as text: months and quarters by name, and others as numbers."""
    return time_labels(start + np.arange(count) / frequency, frequency)


def time_labels(years: Floats, frequency: float) -> list[str]:
    if frequency not in (4, 12) or not 1000 <= years.min() <= years.max() < 3000:
        return [repr(round(year, 9)) for year in years.tolist()]
    periods = (divmod(round(year * frequency), int(frequency)) for year in years.tolist())
    pattern = "{}Q{}" if frequency == 4 else "{}-{:02}"
    return [pattern.format(year, part + 1) for year, part in periods]


def _ticks(times: Times) -> Floats:
    """`times` in their natural unit, so that short months and weekends are not gaps."""
    if times.dtype.kind != "M":
        return times
    if len(times) > 1 and times[1] - times[0] < np.timedelta64(1, "h"):
        return times.view(np.int64)
    days = times.astype("datetime64[D]")
    day_steps = np.diff(days).astype(int)
    if (day_steps >= 25).all() and np.all(np.diff(days.astype("datetime64[M]")).astype(int)):
        return days.astype("datetime64[M]").astype(float)
    if (day_steps >= 1).all() and day_steps.min() == 1 and np.is_busday(days).all():
        return np.busday_count(days[0], days).astype(float)
    return (times - times[0]).astype(float)
