# Other people's R bootstraps as samplers. `tsboot-ref scoreboard` checks them, and so can you:
#
#   tsboot-ref identify peer_samplers.R:tsboot_fixed

# The statistic is the series itself, so the replicates are the resamples.
from_tsboot <- function(...) {
  function(x, reps) boot::tsboot(x, as.vector, R = reps, orig.t = FALSE, ...)$t
}

tsboot_fixed <- from_tsboot(l = 5, sim = "fixed")
tsboot_fixed_no_endcorr <- from_tsboot(l = 5, sim = "fixed", endcorr = FALSE)
tsboot_geom <- from_tsboot(l = 8, sim = "geom")
tsboot_scramble <- from_tsboot(sim = "scramble")

# tseries returns one resample a column, and a plain vector if there is only one.
from_tseries <- function(...) {
  function(x, reps) t(tseries::tsbootstrap(x, nb = reps, ...))
}

tseries_block <- from_tseries(b = 5, type = "block")
tseries_stationary <- from_tseries(b = 8, type = "stationary")

# These two are judged as they are. They load on first use, since either package may be missing.
delayedAssign("forecast_mbb", utils::getFromNamespace("MBB", "forecast"))
delayedAssign("tseries_surrogate", tseries::surrogate)

# The parts of a package's version, or nothing if it is not installed.
version_of <- function(package) {
  function(x, reps) {
    if (!requireNamespace(package, quietly = TRUE)) return(numeric())
    unlist(utils::packageVersion(package))
  }
}

boot_version <- version_of("boot")
forecast_version <- version_of("forecast")
tseries_version <- version_of("tseries")
