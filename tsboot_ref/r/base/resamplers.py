"""A bootstrap inside a statistic, as a studentized interval needs."""

from typing import Any

from tsboot_ref.r import ordinary, resampling, tseries
from tsboot_ref.r.base.table import call, function, option, provides
from tsboot_ref.r.values import fields


@provides("boot::tsboot")
def tsboot(
    tseries: Any,
    statistic: Any,
    R: Any,
    l: Any = None,
    sim: Any = "model",
    endcorr: Any = True,
    n_sim: Any = None,
    orig_t: Any = True,
    ran_gen: Any = None,
    ran_args: Any = None,
    norm: Any = True,
    **kwargs: Any,
) -> Any:
    block, size = (None if value is None else float(value) for value in (l, n_sim))
    generator = ran_gen and function(ran_gen)
    settings = (block, sim, endcorr, size and int(size), orig_t, generator, ran_args, norm)
    found = resampling.tsboot(tseries, function(statistic), float(R), *settings, **kwargs)  # type: ignore[arg-type]
    return fields(["boot"], t0=found.t0, t=found.t, R=found.R)


@provides("boot::boot")
def boot(
    data: Any, statistic: Any, R: Any, *, stype: Any = "i", strata: Any = None, **kwargs: Any
) -> Any:
    def counting_from_one(rows: Any, chosen: Any) -> Any:
        return call(statistic, rows, chosen + (stype == "i"), **kwargs)

    found = ordinary.boot(data, function(counting_from_one), int(R), stype=stype, strata=strata)
    return fields(["boot"], t0=found.t0, t=found.t, R=found.R)


@provides("tseries::tsbootstrap")
def tsbootstrap(
    x: Any,
    nb: Any = 1,
    statistic: Any = None,
    m: Any = 1,
    b: Any = None,
    type: Any = "stationary",
    **kwargs: Any,
) -> Any:
    kind, length = option(type, "stationary", "block"), None if b is None else float(b)
    found = tseries.tsbootstrap(
        x, int(nb), statistic and function(statistic), int(m), length, kind, **kwargs
    )
    if statistic is None:
        return found
    return fields(
        statistic=found.statistic, orig_statistic=found.orig_statistic, bias=found.bias, se=found.se
    )
