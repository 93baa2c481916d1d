# Impulse responses of a bivariate VAR(1), fitted by least squares.
library(boot)
Y <- scale(diff(cbind(sales = BJsales, lead = BJsales.lead)))
irf <- function(Y, horizon = 3) {
  n <- nrow(Y)
  X <- cbind(1, Y[-n, ])
  B <- solve(crossprod(X), crossprod(X, Y[-1, ]))
  U <- Y[-1, ] - X %*% B
  P <- t(chol(crossprod(U) / (n - 4)))
  A <- t(B[-1, ])
  out <- matrix(NA, horizon + 1, 2)
  step <- diag(2)
  for (h in 0:horizon) {
    out[h + 1, ] <- (step %*% P)[, 2]
    step <- step %*% A
  }
  as.vector(out)
}
set.seed(80)
b <- tsboot(Y, irf, R = 30, l = 10, sim = "fixed")
print(matrix(apply(b$t, 2, sd), 4))
