# Performance table of a strategy, with percentile intervals.
library(boot)
r <- diff(as.numeric(EuStockMarkets[1:350, "DAX"])) / as.numeric(EuStockMarkets[1:349, "DAX"])
max_drawdown <- function(r) {
  wealth <- cumprod(1 + r)
  max(1 - wealth / cummax(c(1, wealth))[-1])
}
cagr <- function(r, periods = 252) prod(1 + r)^(periods / length(r)) - 1
sortino <- function(r, mar = 0) mean(r - mar) / sqrt(mean(pmin(r - mar, 0)^2))
metrics <- function(r) {
  mdd <- max_drawdown(r)
  c(cagr = cagr(r), mdd = mdd, calmar = if (mdd > 0) cagr(r) / mdd else NA_real_, sortino = sortino(r), hit = mean(r > 0))
}
set.seed(2020)
b <- tsboot(r, metrics, R = 50, l = 12, sim = "geom")
for (i in 1:2) print(boot.ci(b, conf = 0.9, type = "perc", index = i)$percent[4:5])
