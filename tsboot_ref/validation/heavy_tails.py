"""Fits whose resamples have such heavy tails that a simulation cannot judge their moments."""

import numpy as np

from tsboot_ref.methods.plan import Plan

#: A resample's variance is compared within an error that is estimated from its fourth powers, and
#: that estimate is steady only if the eighth moment exists: the fourth of the GARCH variance.
_POWER = 4


def why_moments_mislead(plan: Plan) -> str | None:
    """The condition is Bollerslev's (1986) for a GARCH(1, 1), with any further lags summed."""
    fit = plan.fit()
    if "ARCH coefficients" not in fit:
        return None
    arch, garch = fit["ARCH coefficients"].sum(), fit["GARCH coefficients"].sum()
    if arch < 1e-6 or np.mean((arch * plan.pool**2 + garch) ** _POWER) < 1:
        return None
    return (
        f"the GARCH that is fitted to this series (ARCH {arch:.2f}, GARCH {garch:.2f}) has very "
        "heavy tails. Its moments rest on resamples so rare that no simulation can judge them."
    )
