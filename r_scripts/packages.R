# Calls of the optional packages forecast and tseries.

generators$forecast_mbb <- function(job, n, size) {
  mbb <- utils::getFromNamespace("MBB", "forecast")
  function(series) mbb(as.vector(series), job$l)
}

# It does not load the package, which is slow.
tasks$package_version <- function(job, send) {
  installed <- nzchar(system.file(package = job$package))
  send(version = if (installed) unlist(utils::packageVersion(job$package)) else numeric())
}

tasks$tseries_resample <- function(job, send) {
  suppressMessages(loadNamespace("tseries"))
  send(tseries::tsbootstrap(job$x, nb = job$reps, b = job$l, type = job$type))
}

# Its order has the lagged variances first.
tasks$tseries_garch <- function(job, send) {
  suppressMessages(loadNamespace("tseries"))
  fit <- tseries::garch(standardise(job$x), rev(job$order), trace = FALSE)$coef
  arch <- 1 + seq_len(job$order[1])
  send(`ARCH coefficients` = fit[arch], `GARCH coefficients` = fit[-c(1, arch)])
}
