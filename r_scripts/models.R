# Models, which R fits to the raw series itself.
#
# Each takes the job, the series and a resample's length. It returns the `pool` that is drawn from,
# the number of `draws`, a function to `rebuild` a series from them, and its `fit`: estimates under
# the names that the `fit` check compares.

# w[t] = sum(ar * w[t - 1:p]) + e[t], from the values `before` the start, the latest first.
autoregress <- function(e, ar, before = numeric(length(ar))) {
  if (length(ar) == 0) e else as.vector(stats::filter(e, ar, "recursive", init = before))
}

without_first <- function(x, count) x[seq.int(count + 1, length(x))]

# A lower factor of a covariance. For a singular one, the symmetric root of the correlations.
square_root <- function(covariance) {
  scale <- sqrt(diag(covariance))
  scale[scale == 0] <- 1
  correlation <- covariance / outer(scale, scale)
  upper <- tryCatch(chol(correlation), error = function(error) NULL)
  if (!is.null(upper) && min(diag(upper))^2 > 1e-10) {
    return(scale * t(upper))
  }
  parts <- eigen(correlation, symmetric = TRUE)
  roots <- sqrt(ifelse(parts$values > 1e-10 * max(parts$values), parts$values, 0))
  scale * (parts$vectors %*% (roots * t(parts$vectors)))
}

# The least-squares solution of least length.
solve_any <- function(a, b) {
  parts <- svd(a)
  parts$v %*% (ifelse(parts$d > 1e-12 * parts$d[1], 1 / parts$d, 0) * crossprod(parts$u, b))
}

standardise <- function(x) {
  if (all(x == x[1])) x <- rep_len(c(1, -1), length(x))
  (x - mean(x)) / sqrt(mean((x - mean(x))^2))
}

# The order with the least AIC. ar.ols would compare orders on different rows, so lm does here.
aic_order <- function(x, how) {
  most <- min(floor(10 * log10(length(x))), length(x) %/% 4)
  if (most == 0) {
    return(0)
  }
  if (how == "yule-walker") {
    return(stats::ar.yw(x, order.max = most)$order)
  }
  rows <- stats::embed(standardise(x), most + 1)
  sums <- vapply(0:most, function(p) {
    sum(stats::lm.fit(cbind(1, rows[, 1 + seq_len(p)]), rows[, 1], tol = 1e-13)$residuals^2)
  }, 0)
  which.min(nrow(rows) * log(pmax(sums, 1e-20 * sums[1])) + 2 * (0:most)) - 1
}

# The steps after which a share of 1e-5 of the starting state is left.
burn_in_for <- function(ar, ma) {
  root <- max(0, 1 / Mod(polyroot(c(1, -ar))))
  length(ar) + length(ma) + ceiling(log(1e-5) / log(root))
}

# An ARMA recursion that starts from the values `before`; `finish` makes a resample of its path.
recursion <- function(ar, ma, level, residuals, burn_in, steps, finish, before = 0 * ar) {
  pool <- residuals - mean(residuals)
  q <- length(ma)
  list(
    pool = pool, draws = burn_in + max(steps, 1),
    rebuild = function(e) {
      if (q > 0) e <- without_first(stats::filter(c(numeric(q), e), c(1, ma), sides = 1), q)
      finish(level + without_first(autoregress(e, ar, before), burn_in))
    },
    fit = list(
      order = length(ar), `AR coefficients` = ar, `MA coefficients` = ma, mean = level,
      residuals = pool, `burn-in` = burn_in
    )
  )
}

# arima divides each residual by these: the first predictions' larger standard deviations.
prediction_scales <- function(ar, ma, n) {
  model <- stats::makeARIMA(ar, ma, numeric(0), SSinit = "Rossignol2011")
  state <- model$Pn
  vapply(seq_len(n), function(t) {
    variance <- state[1, 1]
    state <<- model$T %*% (state - tcrossprod(state[, 1]) / variance) %*% t(model$T) + model$V
    sqrt(variance)
  }, 0)
}

# McMurry and Politis's trapezoid: flat up to the last lag before five insignificant ones.
tapered_autocovariances <- function(x) {
  n <- length(x)
  widest <- min(ceiling(sqrt(n)), 128, n %/% 2)
  gamma <- c(stats::acf(x, 2 * widest + 5, "covariance", plot = FALSE)$acf, numeric(6))
  rho <- gamma[-1] / gamma[1]
  flat <- 0
  while (flat < widest && any(abs(rho[flat + 1:5]) >= 2 * sqrt(log10(n) / n))) flat <- flat + 1
  lags <- seq_len(max(2 * flat - 1, 0))
  gamma[1] * c(1, repaired(rho[lags] * pmin(1, 2 - lags / flat), max(1 / n, 1e-3)))
}

# Autocorrelations whose spectrum clears `floor`: clip the spectrum and cut the band in turn.
repaired <- function(rho, floor) {
  points <- 128 * (length(rho) + 1)
  spectrum <- function(rho) Re(stats::fft(c(1, rho, numeric(points - 1 - 2 * length(rho)), rev(rho))))
  if (min(spectrum(rho)) >= floor) {
    return(rho)
  }
  for (round in 1:50) {
    rho <- Re(stats::fft(pmax(spectrum(rho), floor), inverse = TRUE))[1 + seq_along(rho)] / points
  }
  rho * min(1, (1 - floor) / (1 - min(spectrum(rho))))
}

models <- list(
  none = function(job, x, size) {
    if (!identical(job$sim, "scramble")) {
      return(list(pool = x, draws = size, rebuild = identity))
    }
    # tsboot adds the mean before it ranks, so far from zero its rounding would make ties.
    pool <- if (job$norm) x else standardise(x)
    list(pool = pool, draws = length(x), rebuild = function(y) if (job$norm) y else x[match(y, pool)])
  },

  ar = function(job, x, size) {
    p <- if (is.character(job$order)) aic_order(x, job$fit) else job$order
    fit <- list(ar = numeric(0), x.mean = mean(x), resid = x)
    if (p > 0) fit <- stats::ar(x, aic = FALSE, order.max = p, method = job$fit)
    ar <- as.vector(fit$ar)
    level <- fit$x.mean + sum(fit$x.intercept) / (1 - sum(ar))
    residuals <- without_first(as.vector(fit$resid), p)
    if (job$start == "burn-in") {
      return(recursion(ar, numeric(0), level, residuals, burn_in_for(ar, NULL), size, identity))
    }
    head <- x[seq_len(p)]
    recursion(ar, numeric(0), level, residuals, 0, size - p, function(w) c(head, w), rev(head) - level)
  },

  arima = function(job, x, size) {
    p <- job$order[1]
    d <- job$order[2]
    q <- job$order[3]
    w <- if (d > 0) diff(x, differences = d) else x
    level <- if (d == 0 || job$drift) mean(w) else 0
    fit_by <- function(method) {
      stats::arima(
        (w - level) / stats::sd(w), c(p, 0, q),
        include.mean = d == 0, method = method, SSinit = "Rossignol2011",
        optim.control = list(reltol = 1e-12, maxit = 1000)
      )
    }
    # From either start alone, the optimiser sometimes fails or stops short of the peak.
    fits <- lapply(c("CSS-ML", "ML"), function(method) try(fit_by(method), silent = TRUE))
    heights <- vapply(fits, function(fit) if (is.list(fit)) fit$loglik else -Inf, 0)
    fit <- fits[[which.max(heights)]]
    if (!is.list(fit)) stop(fit)
    ar <- unname(fit$coef[seq_len(p)])
    ma <- unname(fit$coef[p + seq_len(q)])
    if (d == 0) level <- level + stats::sd(w) * fit$coef[["intercept"]]
    residuals <- stats::sd(w) * as.vector(fit$residuals) * prediction_scales(ar, ma, length(w))
    burn_in <- if (is.null(job$burn_in)) burn_in_for(ar, ma) else job$burn_in
    recursion(ar, ma, level, residuals, burn_in, size - d, function(w) {
      if (d > 0) stats::diffinv(w, differences = d, xi = x[seq_len(d)]) else w
    })
  },

  cholesky = function(job, x, size) {
    level <- colMeans(as.matrix(x))
    pool <- sweep(as.matrix(x), 2, level)
    covariance <- job$cov
    if (is.matrix(x)) {
      if (is.null(covariance)) covariance <- stats::cov(x)
      factor <- square_root(covariance)
      if (job$whiten) pool <- t(solve_any(factor, t(pool)))
      rebuild <- function(z) t(level + tcrossprod(factor, z))
    } else {
      if (is.null(covariance)) covariance <- tapered_autocovariances(x) else size <- length(x)
      factor_for <- function(size) {
        if (is.matrix(covariance)) {
          return(square_root(covariance))
        }
        if (size > 10000) stop("R's Cholesky bootstrap is dense, and takes at most 10,000 observations")
        t(chol(stats::toeplitz(c(covariance, numeric(size))[seq_len(size)])))
      }
      factor <- factor_for(size)
      if (job$whiten) pool <- solve_any(factor_for(length(x)), pool)
      rebuild <- function(z) level + as.vector(factor %*% z)
    }
    pool <- drop(apply(pool, 2, standardise))
    fit <- list(mean = level, covariance = covariance, `standardised values` = pool)
    list(pool = pool, draws = size, rebuild = rebuild, fit = fit)
  }
)

# A line by least squares and then, for errors of order p, by generalised least squares.
fitted_line <- function(y, time, p, size) {
  n <- length(y)
  centred <- c(time, time[n] + seq_len(max(size - n, 0)) * (time[n] - time[1]) / (n - 1)) - mean(time)
  data <- cbind(1, centred[seq_len(n)], y - mean(y))
  line <- stats::lm.fit(data[, 1:2], data[, 3])
  if (p > 0 && any(line$residuals != 0)) {
    ar <- stats::ar.yw(line$residuals, aic = FALSE, order.max = p)$ar
    rho <- stats::ARMAacf(ar, lag.max = p)
    first <- solve(t(chol(stats::toeplitz(rho[seq_len(p)]))), data[seq_len(p), , drop = FALSE])
    later <- stats::filter(data, c(1, -ar), sides = 1)[-seq_len(p), ] / sqrt(1 - sum(ar * rho[-1]))
    data <- rbind(first, later)
    line <- stats::lm.fit(data[, 1:2], data[, 3])
  }
  mean(y) + line$coefficients[[1]] + line$coefficients[[2]] * centred
}

# The job's model. For a residual bootstrap it is fitted to the residuals, and the fit is added
# back; leading observations that have no fit are held as they were observed.
fit_model <- function(job) {
  model_of <- models[[if (is.null(job$model)) "none" else job$model]]
  if (is.null(job$center)) {
    return(model_of(job, job$x, job$length))
  }
  x <- as.matrix(job$x)
  fitted <- job$fitted
  if (is.null(fitted)) fitted <- apply(x, 2, fitted_line, job$time, job$trend_order, job$length)
  fitted <- as.matrix(fitted)
  held <- which(is.finite(rowSums(fitted)))[1] - 1
  rows <- seq(held + 1, nrow(x))
  residuals <- scale(x[rows, , drop = FALSE] - fitted[rows, ], center = job$center == 1, scale = FALSE)
  size <- max(job$length - held, 1)
  model <- model_of(job, residuals[, ], size)
  of_residuals <- model$rebuild
  head <- x[seq_len(held), , drop = FALSE]
  line <- fitted[held + seq_len(size), , drop = FALSE]
  model$rebuild <- function(draws) rbind(head, line + take_rows(of_residuals(draws), seq_len(size)))
  model$fit <- c(model$fit, list(`fitted values` = fitted[rows, ], residuals = residuals[, ]))
  model
}
