# Schemes that tsboot lacks, written from their definitions for use as its ran.gen.
#
# Each takes the job and the pool's length, and returns a function that draws `size` observations.
# seed = RSeed(k) draws in the same order, so that order must not change.

# Join blocks of length l at these starts, and cut the last to fit.
join_blocks <- function(series, starts, l, size) {
  take_rows(series, (rep(starts, each = l) + seq_len(l) - 1)[seq_len(size)])
}

# The columns' means, plus the deviations in these rows times a weight for each.
weighted <- function(series, rows, weights) {
  series <- as.matrix(series)
  centre <- rep(colMeans(series), each = length(rows))
  centre + (series[rows, , drop = FALSE] - centre) * weights
}

taper_for <- function(window, l) {
  middle <- (seq_len(l) - 0.5) / l
  turn <- 2 * pi * (seq_len(l) - 1) / (l - 1)
  weights <- if (l == 1) 1 else if (is.numeric(window)) window else switch(window,
    trapezoid = pmin(middle / 0.43, 1, (1 - middle) / 0.43),
    bartlett = 1 - abs(turn / pi - 1),
    blackman = 0.42 - 0.5 * cos(turn) + 0.08 * cos(2 * turn),
    hamming = 0.54 - 0.46 * cos(turn),
    hann = 0.5 - 0.5 * cos(turn)
  )
  weights / sqrt(mean(weights^2))
}

generators <- list(
  non_overlapping = function(job, n, size) {
    grid <- seq(1, n - job$l + 1, by = job$l)
    function(series) {
      picks <- sample.int(length(grid), ceiling(size / job$l), replace = TRUE)
      join_blocks(series, grid[picks], job$l, size)
    }
  },

  local = function(job, n, size) {
    places <- 1 + (seq(0, size - 1, by = job$l) * n) %/% max(n, size)
    last <- pmin(places + job$locality, n - job$l + 1)
    first <- pmin(pmax(places - job$locality, 1), last)
    function(series) {
      join_blocks(series, first + floor(runif(length(places)) * (last - first + 1)), job$l, size)
    }
  },

  shifted = function(job, n, size) {
    blocks <- size %/% job$l + 2
    function(series) {
      starts <- sample.int(n - job$l + 1, blocks, replace = TRUE)
      kept <- sample.int(job$l, 1) - 1 + seq_len(size)
      take_rows(join_blocks(series, starts, job$l, blocks * job$l), kept)
    }
  },

  seasonal = function(job, n, size) {
    first <- 1 + seq(0, size - 1, by = job$l) %% job$period
    cycles <- vapply(first, function(start) length(seq(start, n - job$l + 1, by = job$period)), 0)
    function(series) {
      join_blocks(series, first + job$period * floor(runif(length(first)) * cycles), job$l, size)
    }
  },

  tapered = function(job, n, size) {
    weights <- rep_len(taper_for(job$window, job$l), size)
    function(series) {
      starts <- sample.int(n - job$l + 1, ceiling(size / job$l), replace = TRUE)
      weighted(series, join_blocks(seq_len(n), starts, job$l, size), weights)
    }
  },

  wild = function(job, n, size) {
    golden <- (1 + sqrt(5)) / 2
    draw <- switch(job$weights,
      rademacher = function(count) c(-1, 1)[sample.int(2, count, replace = TRUE)],
      mammen = function(count) golden - sqrt(5) * (runif(count) < golden / sqrt(5)),
      normal = rnorm
    )
    block <- ceiling(seq_len(size) / job$l)
    function(series) weighted(series, seq_len(size), draw(block[size])[block])
  },

  # Sums of l neighbouring normals have Bartlett's kernel as their correlations.
  dependent_wild = function(job, n, size) {
    function(series) {
      sums <- diff(c(0, cumsum(rnorm(size + job$l - 1))), lag = job$l)
      weighted(series, seq_len(size), sums / sqrt(job$l))
    }
  },

  # Move on by one, unless a coin or the end of the series calls for a fresh start.
  stationary_without_wrap = function(job, n, size) {
    function(series) {
      rows <- sample.int(n, size, replace = TRUE)
      moves_on <- runif(size) > 1 / job$l
      for (t in seq_len(size)[-1]) {
        if (moves_on[t] && rows[t - 1] < n) rows[t] <- rows[t - 1] + 1L
      }
      take_rows(series, rows)
    }
  },

  # With replacement, and each column on its own.
  sampled = function(job, n, size) {
    function(series) {
      columns <- NCOL(series)
      rows <- matrix(sample.int(n, size * columns, replace = TRUE), size, byrow = TRUE)
      series[as.vector(rows) + rep(n * (seq_len(columns) - 1), each = size)]
    }
  },

  normal = function(job, n, size) {
    function(series) {
      if (NCOL(series) == 1) {
        return(rnorm(size, sd = sqrt(mean(series^2))))
      }
      t(square_root(crossprod(series) / n) %*% matrix(rnorm(size * ncol(series)), ncol(series)))
    }
  },

  uniform = function(job, n, size) function(series) runif(size)
)
