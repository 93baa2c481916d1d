# Models. Each returns the pool that is drawn from, and a function that rebuilds a series from draws.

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

models <- list(
  none = function(job) list(pool = job$x, rebuild = identity),

  # R makes its own fit, of the order that it is given.
  ar = function(job) {
    x <- job$x
    p <- job$order
    ar <- numeric(0)
    level <- mean(x)
    residuals <- x
    if (p > 0) {
      fit <- stats::ar(x, aic = FALSE, order.max = p, method = job$fit)
      ar <- as.vector(fit$ar)
      level <- fit$x.mean + sum(fit$x.intercept) / (1 - sum(ar))
      residuals <- without_first(as.vector(fit$resid), p)
    }
    head <- if (job$start == "observed") x[seq_len(p)]
    before <- if (is.null(head)) numeric(p) else rev(head) - level
    list(
      pool = residuals - mean(residuals),
      rebuild = function(e) c(head, level + without_first(autoregress(e, ar, before), job$burn_in))
    )
  },

  # The coefficients and residuals come from statsmodels; R runs the recursion.
  arima = function(job) {
    q <- length(job$ma)
    d <- length(job$head)
    list(pool = job$x - mean(job$x), rebuild = function(e) {
      if (q > 0) e <- without_first(stats::filter(c(numeric(q), e), c(1, job$ma), sides = 1), q)
      w <- job$mean + without_first(autoregress(e, job$ar), job$burn_in)
      if (d > 0) stats::diffinv(w, differences = d, xi = job$head) else w
    })
  },

  cholesky = function(job) {
    x <- job$x
    factor_for <- function(size) {
      if (!is.null(job$cov)) {
        return(square_root(job$cov))
      }
      if (size > 10000) stop("R's Cholesky bootstrap is dense, and takes at most 10,000 observations")
      t(chol(stats::toeplitz(c(job$autocovariances, numeric(size))[seq_len(size)])))
    }
    factor <- factor_for(job$draws)
    if (is.matrix(x)) {
      pool <- sweep(x, 2, colMeans(x))
      if (job$whiten) pool <- t(solve_any(factor, t(pool)))
      rebuild <- function(z) t(colMeans(x) + tcrossprod(factor, z))
      return(list(pool = apply(pool, 2, standardise), rebuild = rebuild))
    }
    pool <- x - mean(x)
    if (job$whiten) pool <- as.vector(solve_any(factor_for(length(x)), pool))
    level <- mean(x)
    list(pool = standardise(pool), rebuild = function(z) level + as.vector(factor %*% z))
  }
)

# Add the fit back to resampled residuals. The observations that are `held` have no fit, and stay.
adding_fit <- function(rebuild, job) {
  force(rebuild)
  held <- NROW(job$held)
  size <- NROW(job$fitted) - held
  fitted <- take_rows(job$fitted, held + seq_len(size))
  join <- if (is.matrix(fitted)) rbind else c
  function(draws) join(job$held, fitted + take_rows(rebuild(draws), seq_len(size)))
}
