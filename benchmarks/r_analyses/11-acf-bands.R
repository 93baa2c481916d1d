# Pointwise bands for the first autocorrelations and partial autocorrelations.
library(boot)
lags <- 6
correlogram <- function(x) c(acf(x, lag.max = lags, plot = FALSE)$acf[-1], pacf(x, lag.max = 2, plot = FALSE)$acf[, 1, 1])
set.seed(8)
b <- tsboot(log10(lynx), correlogram, R = 40, l = 15, sim = "geom")
print(round(apply(b$t, 2, quantile, probs = c(0.025, 0.975)), 2))
