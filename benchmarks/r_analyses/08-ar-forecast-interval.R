# Forecast uncertainty from an autoregression: refit on simulated paths, predict from the real end.
library(boot)
y <- sqrt(sunspot.year)[190:289]
fit <- ar(y, order.max = 4)
e <- fit$resid[!is.na(fit$resid)]
e <- e - mean(e)
path <- function(res, n.sim, ran.args) {
  pick <- function(n, res) sample(res, n, replace = TRUE)
  mean(ran.args$ts) + ts(arima.sim(model = ran.args$model, n = n.sim, rand.gen = pick, res = as.vector(res)))
}
ahead <- function(series, recent) {
  refit <- ar(series, order.max = 4)
  as.numeric(predict(refit, newdata = recent, n.ahead = 3)$pred)
}
set.seed(1984)
b <- tsboot(e, ahead, R = 25, sim = "model", n.sim = length(y), orig.t = FALSE, ran.gen = path,
            ran.args = list(ts = y, model = list(order = c(fit$order, 0, 0), ar = fit$ar)), recent = tail(y, 10))
print(apply(b$t, 2, quantile, c(0.05, 0.95)))
