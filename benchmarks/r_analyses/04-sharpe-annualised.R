# t statistic of an annualised Sharpe ratio, for each index.
require(boot)
rets <- diff(log(EuStockMarkets))[1:300, ]
rf <- 0.02 / 252
SharpeT = function(r) {
  r = na.omit(r)
  b = tsboot(tseries = r,
             statistic = function(x) { sqrt(252) * (mean(x - rf, na.rm = TRUE) / sd(x, na.rm = TRUE)) },
             R = 30, sim = "fixed", l = max(10, length(r) %/% 15))
  b$t0 / sd(b$t)
}
set.seed(99)
print(apply(rets[, c("DAX", "FTSE")], 2, SharpeT))
