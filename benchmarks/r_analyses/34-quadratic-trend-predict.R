# Extrapolate a quadratic trend, with block-resampled residuals.
library(boot)
dat <- data.frame(t = seq_along(austres), pop = as.numeric(austres) / 1000)
model <- lm(pop ~ t + I(t^2), data = dat)
future <- data.frame(t = c(92, 96))
refit <- function(res) {
  dat$pop <- fitted(model) + res
  m <- lm(pop ~ t + I(t^2), data = dat)
  c(coef(m)[-1], predict(m, newdata = future))
}
set.seed(61)
b <- tsboot(resid(model), refit, R = 30, l = 8, sim = "fixed")
print(b)
