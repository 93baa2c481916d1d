# The lag at which two monthly series agree best.
library(boot)
deaths <- cbind(men = mdeaths, women = fdeaths)
peak <- function(z) {
  cc <- ccf(z[, 1], z[, 2], lag.max = 5, plot = FALSE)
  best <- which.max(abs(cc$acf))
  c(best - 6, cc$acf[best], cor(z[, "men"], z[, "women"], method = "spearman"))
}
set.seed(42)
b <- tsboot(deaths, peak, R = 30, l = 12, sim = "fixed")
print(colMeans(b$t))
