# Kurtosis and volatility clustering implied by a GARCH(1,1) with t shocks.
library(boot)
r <- 100 * as.numeric(diff(log(EuStockMarkets[1:200, "FTSE"])))
garch_path <- function(x, n.sim, par) {
  z <- rt(n.sim, df = par$nu) * sqrt((par$nu - 2) / par$nu)
  h <- e <- numeric(n.sim)
  h[1] <- var(x)
  e[1] <- sqrt(h[1]) * z[1]
  for (t in 2:n.sim) {
    h[t] <- par$omega + par$alpha * e[t - 1]^2 + par$beta * h[t - 1]
    e[t] <- sqrt(h[t]) * z[t]
  }
  e
}
facts <- function(x) {
  m <- x - mean(x)
  c(kurt = mean(m^4) / mean(m^2)^2, lb = unname(Box.test(m^2, lag = 5, type = "Ljung")$statistic))
}
set.seed(1986)
b <- tsboot(r, facts, R = 25, sim = "model", ran.gen = garch_path, ran.args = list(omega = 0.05, alpha = 0.1, beta = 0.8, nu = 6))
print(colMeans(b$t > rep(b$t0, each = b$R)))
