# A test of time reversibility against phase-scrambled surrogates.
library(boot)
asymmetry <- function(x, lag = 1) {
  d <- diff(x, lag = lag)
  mean(d^3) / mean(d^2)^1.5
}
set.seed(13)
gaussian <- tsboot(sunspot.year, function(s) sapply(1:3, asymmetry, x = s), R = 19, sim = "scramble")
ranked <- tsboot(sunspot.year, asymmetry, R = 19, sim = "scramble", norm = FALSE, lag = 2)
cat((1 + sum(ranked$t >= ranked$t0)) / 20, colMeans(gaussian$t), "\n")
