"""The statistic of a `tsboot` call: any function, or one of this package's own."""

from collections.abc import Mapping
from typing import Any

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.inference.statistics.base import FromBlocks
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.r.vectors import c


class Evaluator:
    """Calls the statistic with its further arguments, and reads the result as R's `c` would."""

    def __init__(
        self, statistic: Any, series: TimeSeries, args: tuple[Any, ...], kwargs: Mapping[str, Any]
    ) -> None:
        self.series, self.args, self.kwargs = series, args, kwargs
        self._known = as_statistic(statistic)
        self.name = self._known.name
        is_ours = isinstance(statistic, str | Statistic)
        self.function = self._known if is_ours else statistic
        if is_ours:
            series.checked()
        if is_ours and (args or kwargs):
            given = ", ".join([*map(repr, args), *kwargs])
            raise InputError(
                f"the statistic {self.name!r} takes no further arguments; got {given:.60}. Check "
                "their names, or pass a function."
            )

    def value(self, resample: Any, number: int) -> Floats:
        """The statistic of replicate `number`, where 0 is the original series."""
        try:
            result = self.function(resample, *self.args, **self.kwargs)
        except Exception as error:
            where = f"replicate {number}" if number else "the original series"
            raise InputError(f"the statistic failed on {where}: {describe(error)}") from error
        try:
            values = c(result)
        except InputError:
            shown = " ".join(f"{result!r:.60}".split())
            raise InputError(f"the statistic must return real numbers; got {shown}.") from None
        if not values.size:
            raise InputError("the statistic returned no values.")
        return values

    def shortcut(self, length: int) -> FromBlocks | None:
        """The compiled route from blocks to replicates, if this statistic has one."""
        if self.args or self.kwargs or not self.series.is_finite_table:
            return None
        return self._known.on_blocks(self.series.checked(), length)
