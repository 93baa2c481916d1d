# Differentiation between two populations, with linked markers resampled in blocks.
library(boot)
set.seed(77)
snps <- 300
p <- runif(snps, 0.1, 0.9)
freq <- cbind(rbinom(snps, 40, p) / 40, 40, rbinom(snps, 30, pmin(1, p + 0.05)) / 30, 30)
freq[c(5, 77), 1] <- NA
fst <- function(f) {
  f <- f[complete.cases(f), ]
  raw <- (f[, 3] - f[, 1]) ** 2
  noise <- f[, 1] * (1 - f[, 1]) / (f[, 2] - 1) + f[, 3] * (1 - f[, 3]) / (f[, 4] - 1)
  between <- f[, 1] * (1 - f[, 3]) + (1 - f[, 1]) * f[, 3]
  return( sum(raw - noise) / sum(between) )
}
booted = tsboot(freq, fst, R = 30, l = 25, sim = "fixed", endcorr = TRUE, parallel = "multicore", ncpus = 2)
cat(booted$t0, apply(booted$t, 2, sd, na.rm = TRUE), "\n")
