# The named statistics, by R's own functions, and the task behind the `statistic` check.
#
# Each takes a matrix with a row for each observation, their times, and the numbers after the colon
# in its name. It gives NA where it is undefined, or so ill-conditioned that rounding decides it.

by_column <- function(of_one) {
  function(x, time, ...) unlist(lapply(seq_len(ncol(x)), function(j) of_one(x[, j], time, ...)))
}

varies <- function(x) any(x != x[1])

# lm's coefficients. Centring keeps a large level from passing for collinearity.
least_squares <- function(predictors, response, intercept = TRUE) {
  centres <- intercept * colMeans(predictors)
  level <- intercept * mean(response)
  design <- cbind(if (intercept) 1, predictors - rep(centres, each = nrow(predictors)))
  fit <- stats::lm.fit(design, response - level, tol = 1e-3)
  found <- unname(fit$coefficients) * if (fit$rank < ncol(design)) NA else 1
  if (intercept) found[1] <- found[1] + level - sum(found[-1] * centres)
  found
}

# A line by generalised least squares, under the Yule-Walker fit to the ordinary line's errors.
line_with_ar_errors <- function(x, time, order = 0) {
  line <- least_squares(cbind(time), x)
  if (order == 0) {
    return(line)
  }
  errors <- x - mean(x) - line[2] * (time - mean(time))
  if (!isTRUE(sd(errors) > 1e-4 * sd(x))) {
    return(rep(NA, 2 + order))
  }
  ar <- stats::ar.yw(errors, aic = FALSE, order.max = order)$ar
  rho <- stats::ARMAacf(ar, lag.max = order)
  first <- seq_len(order)
  start <- t(chol(stats::toeplitz(rho[first]) / (1 - sum(ar * rho[-1]))))
  whiten <- function(v) c(forwardsolve(start, v[first]), stats::embed(v, order + 1) %*% c(1, -ar))
  design <- cbind(whiten(rep(1, length(x))), whiten(time - mean(time)))
  change <- unname(stats::lm.fit(design, whiten(errors))$coefficients)
  c(line + c(change[1] - change[2] * mean(time), change[2]), ar)
}

autocorrelations_at <- function(x, lags) {
  if (varies(x)) stats::acf(x, max(lags), plot = FALSE)$acf[lags + 1] else NA * lags
}

statistics <- list(
  mean = by_column(function(x, time) mean(x)),
  var = by_column(function(x, time) var(x)),
  std = by_column(function(x, time) sd(x)),
  np.var = by_column(function(x, time) mean((x - mean(x))^2)),
  np.std = by_column(function(x, time) sqrt(mean((x - mean(x))^2))),
  median = by_column(function(x, time) median(x)),
  quantile = by_column(function(x, time, ...) quantile(x, c(...), names = FALSE)),
  acf1 = by_column(function(x, time) autocorrelations_at(x, 1)),
  acf = by_column(function(x, time, ...) autocorrelations_at(x, c(...))),
  lag1_corr = by_column(function(x, time) cor(x[-1], x[-length(x)])),
  sharpe = by_column(function(x, time) if (varies(x)) mean(x) / sd(x) else NA),
  drawdown = by_column(function(x, time) {
    log_wealth <- cumsum(c(0, log1p(x)))
    if (all(x > -1)) -expm1(min(log_wealth - cummax(log_wealth))) else NA
  }),
  trend = by_column(line_with_ar_errors),
  # What a user might write: the change since some observation.
  "function" = function(x, time, since = 1) x[nrow(x), ] - x[since, ],
  # Columns count from 0, as in the statistics' names.
  ols = function(x, time, response = 0, ...) {
    predictors <- if (...length() > 0) c(...) + 1 else -(response + 1)
    least_squares(x[, predictors, drop = FALSE], x[, response + 1])
  },
  ols_without_intercept = function(x, time) least_squares(x[, -1, drop = FALSE], x[, 1], FALSE),
  corr = function(x, time, first = 0, second = 1) cor(x[, first + 1], x[, second + 1]),
  kendall = function(x, time, first = 0, second = 1) {
    other <- if (ncol(x) == 1) time else x[, second + 1]
    cor(x[, first + 1], other, method = "kendall")
  }
)

# A function of a series and its times, from text such as "quantile:0.1,0.9".
named_statistic <- function(text) {
  words <- strsplit(text, "[:,]")[[1]]
  numbers <- as.list(as.numeric(words[-1]))
  compute <- statistics[[words[1]]]
  if (length(numbers) == 0) compute else function(x, time) do.call(compute, c(list(x, time), numbers))
}

# What `compute` gives for each resample, as the rows of a matrix. R draws the resamples itself,
# unless the job brings them, one to a row.
on_resamples <- function(job, compute) {
  shaped <- function(values) matrix(values, ncol = NCOL(job$series))
  if (is.null(job$resamples)) {
    return(run_tsboot(job, function(series) compute(shaped(series)))$t)
  }
  do.call(rbind, lapply(seq_len(nrow(job$resamples)), function(i) compute(shaped(job$resamples[i, ]))))
}

# For each statistic, a column for each of its values: the estimate, the bias, the standard error,
# and then the replicates.
tasks$statistics <- function(job, send) {
  texts <- strsplit(job$statistics, " ")[[1]]
  chosen <- lapply(texts, named_statistic)
  values_of <- function(x) lapply(chosen, function(compute) compute(x, job$time[seq_len(nrow(x))]))
  estimates <- values_of(as.matrix(job$series))
  replicates <- on_resamples(job, function(x) as.double(unlist(values_of(x))))
  replicates[!is.finite(replicates)] <- NA
  estimate <- unlist(estimates)
  bias <- colMeans(replicates, na.rm = TRUE) - estimate
  table <- rbind(estimate, bias, apply(replicates, 2, sd, na.rm = TRUE), replicates)
  owner <- rep(seq_along(texts), lengths(estimates))
  do.call(send, stats::setNames(lapply(seq_along(texts), function(i) table[, owner == i]), texts))
}
