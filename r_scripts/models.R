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

# The order with the least AIC or BIC, for one column or several. ar.ols would compare orders on
# different rows, so lm does here.
best_order <- function(x, how, criterion) {
  n <- NROW(x)
  k <- NCOL(x)
  most <- min(floor(10 * log10(n)), n %/% (4 * k))
  if (most == 0) {
    return(0)
  }
  counts <- k^2 * (0:most)
  x <- drop(apply(as.matrix(x), 2, standardise))
  if (how == "yule-walker") {
    aic <- stats::ar.yw(stats::ts(x), order.max = most)$aic
    return(unname(which.min(aic + if (criterion == "bic") (log(n) - 2) * counts else 0)) - 1)
  }
  rows <- stats::embed(x, most + 1)
  sizes <- vapply(0:most, function(p) {
    lags <- cbind(1, rows[, k + seq_len(k * p)])
    det(crossprod(stats::lm.fit(lags, rows[, seq_len(k)], tol = 1e-13)$residuals))
  }, 0)
  penalty <- if (criterion == "bic") log(nrow(rows)) else 2
  which.min(nrow(rows) * log(pmax(sizes, 1e-20^k * sizes[1])) + penalty * counts) - 1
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

# Gaussian quasi-likelihood for a standardised series. Before it begins, squares and variances are
# a weighted average of the first squares. Each coefficient takes a share of what the earlier ones
# leave of 1, so that plain bounds keep their sum at most 1.
fit_garch <- function(y, p, q) {
  n <- length(y)
  early <- seq_len(min(n, 75))
  before <- stats::weighted.mean(y[early]^2, 0.94^early)
  lagged <- outer(seq_len(n), seq_len(p), function(t, lag) p + t - lag)
  model_of <- function(v) {
    shares <- v[-(1:2)]
    parts <- shares * cumprod(c(1, 1 - shares))[seq_along(shares)]
    arch <- parts[seq_len(p)]
    garch <- parts[p + seq_len(q)]
    squares <- c(rep(before, p), (y - v[1])^2)
    h <- v[2] + as.vector(matrix(squares[lagged], n) %*% arch)
    if (q == 1) {
      last <- before # a loop, since filter's set-up would take most of a short fit's time
      for (t in seq_len(n)) h[t] <- last <- h[t] + garch * last
    } else {
      h <- autoregress(h, garch, rep(before, q))
    }
    list(mean = v[1], constant = v[2], arch = arch, garch = garch, residuals = (y - v[1]) / sqrt(h), h = h)
  }
  loss <- function(v) {
    model <- model_of(v)
    sum(log(model$h) + model$residuals^2)
  }
  peaks <- lapply(list(c(0.05, 0.9), c(0.2, 0.5), c(0.3, 0)), function(totals) {
    parts <- c(rep(totals[1] / p, p), rep(totals[2] / q, q))
    shares <- parts / (1 - cumsum(c(0, parts))[seq_along(parts)])
    stats::nlminb(
      c(0, 1 - sum(parts), shares), loss,
      lower = c(-10, 1e-8, 0 * shares), upper = c(10, 10, 1 + 0 * shares)
    )
  })
  model_of(peaks[[which.min(vapply(peaks, `[[`, 0, "objective"))]]$par)
}

# The columns with each frequency above 0 turned by its uniform. A top one that is real may flip.
turn_phases <- function(x, u) {
  n <- nrow(x)
  paired <- exp(2i * pi * u[seq_len((n - 1) %/% 2)])
  top <- if (n %% 2 == 0) (if (u[n / 2] < 0.5) 1 else -1)
  Re(stats::mvfft(stats::mvfft(x) * c(1, paired, top, Conj(rev(paired))), inverse = TRUE)) / n
}

# Each column of `sorted`, put in the order of that of `like`.
ranked_like <- function(sorted, like) {
  like[order(col(like), like, method = "radix")] <- sorted
  like
}

# Each takes the series as a matrix, and returns how many uniforms it needs and a function of them.
surrogates <- list(
  fourier = function(x, iterations) {
    centre <- rep(colMeans(x), each = nrow(x))
    list(draws = nrow(x) %/% 2, from = function(u) centre + turn_phases(x - centre, u))
  },

  aaft = function(x, iterations) {
    sorted <- apply(x, 2, sort)
    list(draws = nrow(x) %/% 2 + length(x), from = function(u) {
      normals <- stats::qnorm(utils::tail(u, length(x)))
      gaussian <- x
      by_value <- order(col(x), x, normals, method = "radix") # the normals break ties
      gaussian[by_value] <- normals[order(col(x), normals, method = "radix")]
      ranked_like(sorted, turn_phases(gaussian, u))
    })
  },

  iaaft = function(x, iterations) {
    y <- apply(x, 2, function(column) if (all(column == column[1])) 0 * column else standardise(column))
    sorted <- apply(y, 2, sort)
    values <- apply(x, 2, sort)
    spectrum <- stats::mvfft(y)
    list(draws = nrow(x), from = function(u) {
      current <- y[order(u), , drop = FALSE]
      for (round in seq_len(iterations)) {
        pull <- as.vector((stats::mvfft(current) * Conj(spectrum)) %*% rep(1, ncol(x)))
        pull[Mod(pull) < 1e-12] <- 1 # a coefficient of 0 has no phase but that of rounding error
        smooth <- Re(stats::mvfft(spectrum * exp(1i * Arg(pull)), inverse = TRUE))
        following <- ranked_like(sorted, smooth)
        if (all(following == current)) break
        current <- following
      }
      ranked_like(values, smooth)
    })
  }
)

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
    p <- if (is.character(job$order)) best_order(x, job$fit, job$order) else job$order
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

  var = function(job, x, size) {
    p <- if (is.character(job$order)) best_order(x, job$fit, job$order) else job$order
    k <- ncol(x)
    scales <- apply(x, 2, stats::sd) # R's solver refuses columns of very different sizes
    y <- scale(x, scale = scales)
    fit <- list(ar = array(0, c(0, k, k)), resid = y)
    if (p > 0) fit <- stats::ar(stats::ts(y), aic = FALSE, order.max = p, method = job$fit)
    wide <- matrix(aperm(fit$ar, c(2, 3, 1)), k) # the lags' matrices, side by side
    level <- solve(diag(k) - colSums(fit$ar), if (is.null(fit$x.intercept)) numeric(k) else fit$x.intercept)
    residuals <- matrix(fit$resid, ncol = k)[seq(p + 1, nrow(x)), ]
    residuals <- sweep(residuals, 2, colMeans(residuals))
    companion <- rbind(wide, diag(1, k * max(p - 1, 0), k * p))
    root <- if (p > 0) max(Mod(eigen(companion, only.values = TRUE)$values)) else 0
    held <- if (job$start == "observed") p else 0
    burn_in <- if (job$start == "observed") 0 else p + ceiling(log(1e-5) / log(root))
    start <- if (held > 0) t(y[seq_len(p), , drop = FALSE]) - level else matrix(0, k, p)
    steps <- burn_in + max(size - held, 1)
    centre <- colMeans(x) + scales * level
    spreads <- apply(residuals, 2, stats::sd)
    back <- as.vector(outer(seq_len(k), -k * seq_len(p), "+")) # the lags' places in a flat path
    now <- seq_len(k)
    list(
      pool = sweep(residuals, 2, scales, "*"), draws = steps,
      rebuild = function(e) {
        w <- c(start, t(e) / scales)
        for (at in k * (p + seq_len(steps) - 1)) w[at + now] <- w[at + now] + wide %*% w[at + back]
        t(centre + scales * matrix(w, k)[, seq(p - held + burn_in + 1, p + steps), drop = FALSE])
      },
      fit = list(
        order = p, mean = centre, residuals = sweep(residuals, 2, scales, "*"), `burn-in` = burn_in,
        `standardised VAR coefficients` = sweep(sweep(fit$ar, 2, spreads, "/"), 3, spreads, "*")
      )
    )
  },

  garch = function(job, x, size) {
    variance <- mean((x - mean(x))^2)
    fit <- fit_garch(standardise(x), job$order[1], job$order[2])
    level <- mean(x) + sqrt(variance) * fit$mean
    first <- max(job$order)
    pool <- standardise(fit$residuals)
    arch <- fit$arch
    garch <- fit$garch
    constant <- fit$constant
    rebuild <- function(z) {
      squares <- z^2
      h <- rep(1, size)
      for (t in first + seq_len(max(size - first, 0))) {
        total <- constant
        for (j in seq_along(arch)) total <- total + arch[j] * squares[t - j] * h[t - j]
        for (j in seq_along(garch)) total <- total + garch[j] * h[t - j]
        h[t] <- total
      }
      level + sqrt(variance * h) * z
    }
    list(pool = pool, draws = size, rebuild = rebuild, fit = list(
      mean = level, `constant's share of the variance` = constant, `ARCH coefficients` = arch,
      `GARCH coefficients` = garch, `standardised residuals` = pool
    ))
  },

  surrogate = function(job, x, size) {
    made <- surrogates[[job$kind]](as.matrix(x), job$iterations)
    list(pool = as.matrix(x)[, 1], draws = made$draws, rebuild = function(u) drop(made$from(u)))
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
