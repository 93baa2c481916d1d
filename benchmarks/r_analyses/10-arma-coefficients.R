# Sampling distribution of ARMA(1,1) estimates by parametric simulation.
library(boot)
fit <- arima(LakeHuron, order = c(1, 0, 1))
estimate <- function(x) {
  m <- arima(x, order = c(1, 0, 1), method = "ML")
  c(m$coef, sigma2 = m$sigma2)
}
simulate_fit <- function(x, n.sim, fit) {
  cf <- coef(fit)
  cf["intercept"] + arima.sim(n = n.sim, list(ar = cf["ar1"], ma = cf["ma1"]), sd = sqrt(fit$sigma2))
}
set.seed(123)
b <- tsboot(LakeHuron, estimate, R = 12, sim = "model", ran.gen = simulate_fit, ran.args = fit)
print(b)
