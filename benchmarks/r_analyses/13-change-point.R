# Critical value of a maximum-type statistic for a shift in the mean.
library(boot)
flujo <- (Nile - mean(Nile)) / sd(Nile)
Estadistico <- function(base) {
  n <- length(base)
  A <- B <- Tk <- numeric(n - 1)
  for (k in 1:(n - 1)) {
    A[k] <- k * mean(base[1:k])^2
    B[k] <- (n - k) * mean(base[(k + 1):n])^2
    Tk[k] <- A[k] + B[k]
  }
  return(max(Tk))
}
set.seed(1)
MBB <- tsboot(flujo, Estadistico, R = 25, l = 5, sim = "fixed")
print(quantile(MBB$t, c(0.95)))
