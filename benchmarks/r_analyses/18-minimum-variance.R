# How stable are minimum-variance portfolio weights?
library(boot)
R <- 100 * diff(log(EuStockMarkets[1:250, ]))
gmv <- function(X) {
  S <- cov(X)
  ones <- rep(1, ncol(X))
  w <- solve(S) %*% ones
  w <- drop(w / sum(w))
  c(w, risk = sqrt(as.numeric(t(w) %*% S %*% w)))
}
set.seed(6)
b <- tsboot(R, gmv, R = 30, l = 10, sim = "fixed")
print(apply(b$t, 2, sd))
