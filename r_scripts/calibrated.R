# A second implementation of the calibrated interval, from the manual's recipe.
#
# It favours plain sums over speed: cosines are written out, spectra come from polynomials, and
# influence series of smooth statistics come from differentiating them as functions of means.

# Gives up on a statistic that is undefined here, or that only rounding error decides.
needs <- function(conditions) {
  if (!isTRUE(all(conditions))) stop(errorCondition("undefined", class = "undefined"))
}

# Each model's autoregressive and moving-average polynomials, and its prior probability.
candidate_models <- function(n) {
  first <- tanh(seq(atanh(1 - 1 / n), -1.6, by = -0.2))
  family <- function(share, grid, member) {
    members <- do.call(Map, c(member, grid))
    total <- sum(vapply(members, function(m) m$prior, 0))
    lapply(members, function(m) utils::modifyList(m, list(prior = share * m$prior / total)))
  }
  model <- function(prior, ar = 1, ma = 1) list(prior = prior, ar = ar, ma = ma)
  c(
    list(model(0.1)),
    family(0.4, list(p = first), function(p) model((1 + p) * sqrt(1 - p), c(1, -p))),
    family(0.25, expand.grid(p = first, m = tanh(setdiff(-8:4, 0) / 4)), function(p, m) {
      model((1 + p) * sqrt(1 - m^2), c(1, -p), c(1, m))
    }),
    family(0.2, expand.grid(p = first, q = tanh(setdiff(-8:3, 0) / 5)), function(p, q) {
      model((1 - p^2) * (1 - q^2), c(1, -p * (1 - q), -q))
    }),
    family(
      0.05, expand.grid(p = first[c(TRUE, FALSE)], s = tanh(0.3 * 1:5), period = c(4, 7, 12)),
      function(p, s, period) model((1 - p^2) * (1 - s^2), c(1, -p, numeric(period - 2), -s, p * s))
    )
  )
}

# The band and the bin of each of `count` transforms.
bands_and_bins <- function(count, n) {
  band <- bin <- integer(0)
  while ((done <- length(band)) < count) {
    size <- max(1, done %/% 4)
    if (count - done < 1.5 * size) size <- count - done
    band <- c(band, rep(max(0, band) + 1, size))
    bin <- c(bin, max(0, bin) + ceiling(seq_len(size) / max(1, n %/% 64)))
  }
  list(band = band, bin = bin)
}

# For each transform and model, the spectrum at its bin's centre over that at 0.75 half cycles.
spectra_of <- local({
  known <- list()
  function(n, j, bin) {
    key <- paste(n, j[1])
    if (is.null(known[[key]])) {
      waves <- exp(-1i * outer(pi * c(0.75, stats::ave(as.double(j), bin)) / n, 0:13))
      gain <- function(terms) Mod(waves[, seq_along(terms), drop = FALSE] %*% terms)^2
      models <- candidate_models(n)
      spectra <- vapply(models, function(m) gain(m$ma) / gain(m$ar), numeric(nrow(waves)))
      known[[key]] <<- list(
        shapes = sweep(spectra[-1, , drop = FALSE], 2, spectra[1, ], "/"),
        prior = vapply(models, function(m) m$prior, 0)
      )
    }
    known[[key]]
  }
})

long_run_variance <- function(x, skipped = 0) {
  n <- length(x)
  j <- (1 + skipped):(n - 1)
  power <- 2 / n * drop(cos(pi * outer(j, seq_len(n) - 0.5) / n) %*% (x - mean(x)))^2
  parts <- bands_and_bins(length(j), n)
  models <- spectra_of(n, j, parts$bin)
  needs(tapply(power, parts$band, sum) > 1e-12 * mean(power))
  ends <- cumsum(tabulate(parts$band))
  free <- tapply(power, parts$band, function(p) {
    lgamma(length(p) / 2) - length(p) / 2 * log(sum(p)) - log(8)
  })
  cases <- do.call(rbind, lapply(which(ends >= min(8, length(j))), function(band) {
    q <- ends[band]
    shapes <- models$shapes[seq_len(q), , drop = FALSE]
    sums <- colSums(power[seq_len(q)] / shapes)
    cbind(
      score = log(models$prior) + lgamma(q / 2) - colSums(log(shapes)) / 2 - q / 2 * log(sums) +
        sum(free[-seq_len(band)]),
      mean = log(sums / 2) - digamma(q / 2), variance = trigamma(q / 2)
    )
  }))
  weights <- exp(cases[, "score"] - max(cases[, "score"]))
  centre <- stats::weighted.mean(cases[, "mean"], weights)
  spread <- stats::weighted.mean((cases[, "mean"] - centre)^2 + cases[, "variance"], weights)
  matched <- stats::uniroot(function(v) trigamma(v / 2) - spread, c(0.01, 1e6), tol = 1e-12)$root
  freedom <- min(matched + 8, length(j))
  variance <- exp(centre + digamma(freedom / 2)) / (freedom / 2)
  worth <- n * mean(power) / max(variance, mean(utils::head(power, 2)))
  list(variance = variance, freedom = freedom, worth = worth)
}

# The influence series of f(the column means of `terms`), by the complex-step derivative.
influence_of_means <- function(terms, f) {
  means <- colMeans(terms)
  drop(terms %*% vapply(seq_along(means), function(k) {
    Im(f(means + 1e-30i * (seq_along(means) == k))) / 1e-30
  }, 0))
}

# How much each value's average over two halves exceeds it, averaged over eight starting points.
bias_from_halves <- function(x, compute) {
  n <- nrow(x)
  early <- seq_len(n %/% 2)
  rowMeans(rbind(sapply(0:7, function(turn) {
    rows <- (seq_len(n) - 1 + (turn * n) %/% 8) %% n + 1
    of <- function(rows) compute(x[rows, , drop = FALSE])
    (length(early) * of(rows[early]) + (n - length(early)) * of(rows[-early])) / n - of(rows)
  })))
}

# A view is a list: the `centre` on a scale, the way `back`, the `influence` there, and optionally
# the `bias`, the series that are its `sources`, its `growth`, and whether it is `detrended`.
smooth_view <- function(x, compute, forward, back, influence, sources = x) {
  on_scale <- function(x) forward(compute(x, seq_len(nrow(x))))
  list(
    centre = on_scale(x), back = back, influence = influence, sources = sources,
    bias = bias_from_halves(x, on_scale)
  )
}

variance_view <- function(power) {
  function(x, time, compute) {
    z <- scale(x)
    of_moments <- function(m) power * log(m[2] - m[1]^2)
    list(smooth_view(x, compute, log, exp, influence_of_means(cbind(z, z^2), of_moments)))
  }
}

quantile_view <- function(x, time, compute, p = 0.5) {
  estimate <- compute(x, time)
  list(list(
    centre = stats::qlogis(p), influence = drop(sign(x - estimate)) / 2 / p / (1 - p), sources = x,
    back = function(odds) stats::quantile(x, stats::plogis(odds), names = FALSE, type = 6)
  ))
}

autocorrelation_view <- function(x, time, compute, lag = 1) {
  rho <- autocorrelations_at(x[, 1], lag)
  z <- (x[, 1] - mean(x)) / sqrt(mean((x - mean(x))^2))
  pairs <- stats::embed(z, lag + 1)[, c(lag + 1, 1)]
  influence <- pairs[, 1] * (pairs[, 2] - rho * pairs[, 1]) / (1 - rho^2)
  list(c(smooth_view(x, compute, atanh, tanh, influence), growth = compute(x, time)))
}

projection_of_tau <- function(x, y) {
  a <- sign(outer(x, x, "-"))
  b <- sign(outer(y, y, "-"))
  shares <- cbind(rowMeans(a * b), rowMeans(a^2), rowMeans(b^2))
  2 * influence_of_means(shares, function(m) atanh(m[1] / sqrt(m[2] * m[3])))
}

tau_with_time_view <- function(x, time, tau) {
  drift <- stats::lm(projection_of_tau(time, x) ~ stats::poly(time, min(4, length(x) %/% 4)))
  ranks <- rank(stats::residuals(stats::lm(x ~ time)), ties.method = "min")
  influence <- ranks * sd(stats::residuals(drift)) / sd(ranks)
  list(centre = atanh(tau), back = tanh, influence = influence, detrended = TRUE)
}

# One view for each autoregressive coefficient of a line's errors.
error_views <- function(errors, coefficients, compute) {
  order <- length(coefficients)
  rows <- stats::embed(errors, order + 1)
  lags <- rows[, -1, drop = FALSE]
  influences <- nrow(lags) * drop(rows %*% c(1, -coefficients)) * lags %*% solve(crossprod(lags))
  biases <- bias_from_halves(cbind(errors), function(x) compute(x, seq_len(nrow(x)))[-(1:2)])
  lapply(seq_len(order), function(k) {
    list(
      centre = coefficients[k], back = identity, influence = influences[, k], bias = biases[k],
      sources = cbind(errors)
    )
  })
}

views <- list(
  mean = function(x, time, compute) list(list(centre = mean(x), back = identity, influence = x[, 1])),
  var = variance_view(1),
  std = variance_view(1 / 2),
  acf1 = autocorrelation_view,
  acf = autocorrelation_view,
  lag1_corr = autocorrelation_view,
  median = quantile_view,
  quantile = quantile_view,
  sharpe = function(x, time, compute) {
    z <- (x[, 1] - mean(x)) / sqrt(mean((x - mean(x))^2))
    list(smooth_view(x, compute, identity, identity, z - compute(x, time) * z^2 / 2))
  },
  corr = function(x, time, compute, first, second) {
    pair <- x[, 1 + c(first, second)]
    z <- scale(pair)
    influence <- influence_of_means(cbind(z, z^2, z[, 1] * z[, 2]), function(m) {
      atanh((m[5] - m[1] * m[2]) / sqrt((m[3] - m[1]^2) * (m[4] - m[2]^2)))
    })
    list(smooth_view(x, compute, atanh, tanh, influence, pair))
  },
  kendall = function(x, time, compute, first, second) {
    if (ncol(x) == 1) {
      return(list(tau_with_time_view(x[, 1], time, compute(x, time))))
    }
    pair <- x[, 1 + c(first, second)]
    list(smooth_view(x, compute, atanh, tanh, projection_of_tau(pair[, 1], pair[, 2]), pair))
  },
  drawdown = function(x, time, compute) {
    wealth <- cumprod(c(1, 1 + x))
    trough <- which.min(wealth / cummax(wealth))
    steps <- trough - which.max(wealth[seq_len(trough)])
    fall <- -log(1 - compute(x, time))
    list(list(
      centre = log(fall), back = function(y) 1 - exp(-exp(y)),
      influence = log(1 + x[, 1]) * sqrt(nrow(x) * steps) / fall
    ))
  },
  ols = function(x, time, compute) {
    fit <- stats::lm(x[, 1] ~ x[, -1])
    # dfbeta is the change on deleting a row, which is the influence but for the row's leverage.
    influences <- nrow(x) * stats::dfbeta(fit) * (1 - stats::hatvalues(fit))
    lapply(seq_len(ncol(x)), function(k) {
      one <- function(x, time) compute(x, time)[k]
      smooth_view(x, one, identity, identity, influences[, k], cbind(stats::residuals(fit)))
    })
  },
  trend = function(x, time, compute, order = 0) {
    fit <- stats::lm(x[, 1] ~ time)
    needs(sd(stats::residuals(fit)) > 1e-6 * sd(x))
    sizes <- sqrt(nrow(x) * diag(summary(fit)$cov.unscaled))
    line <- lapply(1:2, function(k) {
      list(
        centre = compute(x, time)[k], back = identity, detrended = TRUE,
        influence = sizes[k] * stats::residuals(fit)
      )
    })
    c(line, if (order > 0) error_views(stats::residuals(fit), compute(x, time)[-(1:2)], compute))
  }
)

calibrated_limits <- function(view, p) {
  view <- utils::modifyList(list(bias = 0, growth = 0, detrended = FALSE), view)
  n <- length(view$influence)
  noise <- long_run_variance(view$influence, view$detrended)
  error <- sqrt(noise$variance / n)
  freedom <- noise$freedom
  if (!is.null(view$sources)) {
    worth <- apply(view$sources, 2, function(x) long_run_variance(x)$worth)
    freedom <- min(freedom, 2 + worth / 4)
  }
  centred <- view$influence - mean(view$influence)
  skewness <- mean(centred^3) / mean(centred^2)^1.5 / sqrt(min(noise$worth, n))
  lean <- 0.4 * skewness * (1 - view$detrended) + 2 * view$growth * error
  t <- stats::qt(p, freedom)
  bias <- stats::median(c(-error, view$bias, error))
  view$back(view$centre - bias + error * t * (1 + tanh(pmax(lean * t, 0)) / 2))
}

# Under each statistic's name, its limits at the probabilities `p`: a column for each value, or NA.
tasks$calibrated <- function(job, send) {
  texts <- strsplit(job$statistics, " ")[[1]]
  answers <- lapply(texts, function(text) {
    words <- strsplit(text, "[:,]")[[1]]
    arguments <- list(as.matrix(job$series), job$time, named_statistic(text))
    limits <- function() {
      found <- do.call(views[[words[1]]], c(arguments, as.numeric(words[-1])))
      vapply(found, calibrated_limits, job$p, p = job$p)
    }
    tryCatch(limits(), undefined = function(why) NA)
  })
  do.call(send, stats::setNames(answers, texts))
}
