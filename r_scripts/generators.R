# Schemes that tsboot lacks, written from their definitions for use as its ran.gen.
#
# Each takes the job and the pool's length, and returns a function that draws `size` observations.
# seed = RSeed(k) draws in the same order, so that order must not change.

# Join blocks of length l at these starts, and cut the last to fit.
join_blocks <- function(series, starts, l, size) {
  take_rows(series, (rep(starts, each = l) + seq_len(l) - 1)[seq_len(size)])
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
    function(series) rnorm(size, sd = sqrt(mean(series^2)))
  }
)
