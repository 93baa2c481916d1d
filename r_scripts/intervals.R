# Every kind of interval under both conventions, and the task behind the `interval` check.
#
# A kind is a function of `b`, the bootstrap of one value, which has the fields that `bootstrap_of`
# gives it. It returns the two limits, or NA where they are undefined or where rounding decides them.

# R's convention, by boot.ci wherever that has the kind.
by_boot_ci <- function(b, type, t = b$t, ...) {
  # boot.ci refuses replicates that lie within 1e-8 of each other, whatever their unit.
  unit <- sd(t)
  t <- (t - b$t0) / unit
  run <- structure(list(t0 = 0, t = cbind(t), R = length(t), call = quote(boot())), class = "boot")
  found <- boot::boot.ci(run, b$level, type, index = 1:2, t0 = 0, t = t, ...)
  b$t0 + unit * utils::tail(as.vector(found[[4]]), 2)
}

boot_quantiles <- function(b, p) boot:::norm.inter(b$t, p)[, 2]

linear_quantiles <- function(b, p) quantile(b$t, p, names = FALSE)

# Whether each size is mere rounding error. It is NA near the line, where programs may fairly differ.
is_rounding <- function(b, sizes) {
  line <- 128 * .Machine$double.eps * abs(b$t0) + 1e-8 * diff(range(b$t))
  ifelse(sizes <= line / 4, TRUE, ifelse(sizes > 4 * line, FALSE, NA))
}

tied <- function(b) is_rounding(b, abs(b$t - b$t0))

# The empirical influence of each deleted run. Equal values have no skewness.
influence <- function(b, values) {
  equal <- is_rounding(b, diff(range(values)))
  if (is.na(equal)) NA else if (equal) c(-1, 1) else (mean(values) - values) / sd(values)
}

# Efron's (1987) corrected levels, from the share of replicates below the estimate.
corrected <- function(b, below, L, quantiles) {
  bias <- qnorm(below)
  z <- bias + qnorm(b$p)
  stretch <- 1 - z * sum(L^3) / (6 * sum(L^2)^1.5)
  if (isTRUE(all(is.finite(z) & stretch > 0))) quantiles(b, pnorm(bias + z / stretch)) else c(NA, NA)
}

# boot.ci counts no tie as below the estimate, so with ties the formula stands in for it.
corrected_with_split_ties <- function(b, L) {
  ties <- tied(b)
  limits <- corrected(b, mean((b$t < b$t0 & !ties) + ties / 2), L, boot_quantiles)
  if (anyNA(limits) || any(ties)) ours(limits) else by_boot_ci(b, "bca", L = L)
}

# Strictly below. The last bit decides that for a tie, unless the arithmetic is exact.
corrected_strictly <- function(b, L) {
  decided <- b$exact || isFALSE(any(tied(b)))
  corrected(b, if (decided) mean(b$t < b$t0) else NA, L, linear_quantiles)
}

# Each replicate's standard error, with Inf for those that have none. NULL if that is unclear.
usable_errors <- function(b) {
  zero <- is_rounding(b, b$errors)
  if (length(zero) > 0 && !anyNA(zero) && sum(!zero) > 2) ifelse(zero, Inf, b$errors)
}

ours <- function(limits) structure(limits, ours = TRUE)

spread_with_divisor_r <- function(b) sqrt(mean((b$t - mean(b$t))^2))

interval_kinds <- list(
  r = list(
    percentile = function(b) by_boot_ci(b, "perc"),
    basic = function(b) by_boot_ci(b, "basic"),
    normal = function(b) by_boot_ci(b, "norm"),
    t = function(b) ours(2 * b$t0 - mean(b$t) + qt(b$p, b$freedom) * sd(b$t)),
    studentized = function(b) {
      errors <- usable_errors(b)
      kept <- is.finite(errors)
      if (is.null(errors) || !isFALSE(is_rounding(b, b$error)) || !varies(b$t[kept])) {
        return(c(NA, NA))
      }
      unit <- sd(b$t[kept])
      by_boot_ci(b, "stud", b$t[kept], var.t0 = (b$error / unit)^2, var.t = (errors[kept] / unit)^2)
    },
    bc = function(b) corrected_with_split_ties(b, c(-1, 1)),
    bca = function(b) corrected_with_split_ties(b, influence(b, b$without_blocks)),
    recentered = function(b) ours(by_boot_ci(b, "perc") + b$t0 - mean(b$t))
  ),
  arch = list(
    percentile = function(b) ours(linear_quantiles(b, b$p)),
    basic = function(b) ours(2 * b$t0 - linear_quantiles(b, rev(b$p))),
    normal = function(b) ours(b$t0 + qnorm(b$p) * spread_with_divisor_r(b)),
    t = function(b) ours(b$t0 + qt(b$p, b$freedom) * spread_with_divisor_r(b)),
    studentized = function(b) {
      errors <- usable_errors(b)
      pivots <- if (!is.null(errors)) ((b$t - b$t0) / errors)[is.finite(errors)]
      ours(b$t0 - spread_with_divisor_r(b) * quantile(pivots, rev(b$p), names = FALSE))
    },
    bc = function(b) ours(corrected_strictly(b, c(-1, 1))),
    bca = function(b) ours(corrected_strictly(b, influence(b, b$without_points))),
    recentered = function(b) ours(linear_quantiles(b, b$p) + b$t0 - mean(b$t))
  )
)

# The statistic without each whole run of `size` observations in turn: a row for each run.
delete_runs <- function(compute, x, time, size) {
  do.call(rbind, lapply(seq_len(nrow(x) %/% size) - 1, function(run) {
    gone <- run * size + seq_len(size)
    compute(x[-gone, , drop = FALSE], time[-gone])
  }))
}

# The bootstrap of each of the statistic's values.
bootstrap_of <- function(job) {
  compute <- named_statistic(job$statistic)
  x <- as.matrix(job$series)
  n <- nrow(x)
  block <- if (is.null(job$block)) which(seq_len(n)^3 >= n)[1] else job$block
  deleted <- if (is.null(job$deleted)) c(round(block), 1) else rep(job$deleted, 2)
  times <- function(x) job$time[seq_len(nrow(x))]
  errors_of <- switch(job$std_error,
    none = function(x) NULL,
    jackknife = function(x) {
      values <- delete_runs(compute, x, times(x), deleted[1])
      sqrt((nrow(x) / deleted[1] - 1) * colMeans(scale(values, scale = FALSE)^2))
    },
    function(x) named_statistic(job$std_error)(x, times(x))
  )
  t0 <- compute(x, times(x))
  error <- errors_of(x)
  table <- on_resamples(job, function(x) as.double(c(compute(x, times(x)), errors_of(x))))
  stretch <- if (job$rescale == 1) sqrt(job$length / n) else 1
  jackknives <- lapply(deleted, function(size) delete_runs(compute, x, times(x), size))
  lapply(seq_along(t0), function(j) {
    kept <- is.finite(table[, j])
    list(
      t0 = t0[j], t = t0[j] + stretch * (table[kept, j] - t0[j]),
      level = job$level, p = (1 + c(-1, 1) * job$level) / 2,
      freedom = n / block - 1, exact = job$exact == 1,
      error = error[j], errors = if (!is.null(error)) stretch * table[kept, length(t0) + j],
      without_blocks = jackknives[[1]][, j], without_points = jackknives[[2]][, j]
    )
  })
}

# "range": the least and greatest of each value's estimate and replicates. Then, under names such
# as "r bca", three numbers for each value: the limits, and 1 if the formula is ours, not boot's.
tasks$interval_limits <- function(job, send) {
  values <- bootstrap_of(job)
  answer <- list(range = vapply(values, function(b) range(b$t0, b$t), numeric(2)))
  for (convention in names(interval_kinds)) {
    for (kind in names(interval_kinds[[convention]])) {
      answer[[paste(convention, kind)]] <- vapply(values, function(b) {
        defined <- is.finite(b$t0) && length(b$t) > 2 && varies(b$t)
        limits <- if (defined) interval_kinds[[convention]][[kind]](b) else c(NA, NA)
        c(limits, isTRUE(attr(limits, "ours")))
      }, numeric(3))
    }
  }
  do.call(send, answer)
}
