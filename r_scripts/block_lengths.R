# The two block length rules that no other package has, written from their definitions.

# Every whole length, or 40 that are evenly spread on a log scale.
lengths_up_to <- function(longest) {
  if (longest <= 40) seq_len(longest) else unique(round(longest^seq(0, 1, length.out = 40)))
}

running_means <- function(x, width) rowMeans(stats::embed(x, width))

# The moving-block estimate of the long-run variance, on every stretch of m points.
long_run_variances <- function(x, l, m) {
  stretches <- stats::embed(running_means(x, l), m - l + 1)
  l * rowMeans((stretches - rowMeans(stretches))^2)
}

hall_horowitz_jing <- function(x) {
  n <- length(x)
  m <- min(n %/% 2, ceiling(4 * sqrt(n)))
  tried <- lengths_up_to(m %/% 3)
  estimates <- lapply(tried, function(l) long_run_variances(x, l, m))
  pilots <- round(n^(1 / 3))
  while (!anyDuplicated(pilots)) {
    target <- long_run_variances(x, pilots[length(pilots)], n)
    errors <- vapply(estimates, function(each) mean((each - target)^2), 0)
    best <- tried[which.min(errors)] * (n / m)^(1 / 3)
    pilots <- c(pilots, round(best))
  }
  list(lengths = c(best / 1.5^(1 / 3), best), errors = errors / mean((x - mean(x))^2)^2)
}

validation_split <- function(x) {
  n <- length(x)
  m <- round(0.7 * n)
  x <- (x - mean(x[1:m])) / sqrt(mean((x - mean(x))^2))
  lags <- 0:min(round(10 * log10(m)), m %/% 4)
  on_a_ring <- vapply(lags, function(k) mean(x[1:m] * x[(1:m + k - 1) %% m + 1]), 0)
  rows <- utils::tail(stats::embed(x, length(lags)), n - m)
  tried <- lengths_up_to(ceiling(min(3 * sqrt(n), n / 3)))
  same_block <- list(function(l) (1 - 1 / l)^lags, function(l) pmax(1 - lags / l, 0))
  losses <- lapply(same_block, function(chance) {
    sapply(tried, function(l) {
      kept <- on_a_ring * chance(l)
      (rows %*% c(1, -solve(stats::toeplitz(kept[-length(kept)]), kept[-1])))^2
    })
  })
  chosen <- vapply(losses, function(loss) {
    excess <- loss - loss[, which.min(colMeans(loss))]
    tried[which(colMeans(excess) <= apply(excess, 2, sd) / sqrt(n - m))[1]]
  }, 0)
  list(lengths = chosen, errors = colMeans(losses[[2]]))
}

# The stationary and the circular length, and the error at each circular length that was tried.
tasks$block_length <- function(job, send) {
  rules <- list("hall-horowitz-jing" = hall_horowitz_jing, validation = validation_split)
  do.call(send, rules[[job$rule]](job$series))
}
