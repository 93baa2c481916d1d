# Mean and volatility of an equally weighted portfolio held as xts.
suppressMessages({library(boot); library(xts)})
days <- seq(as.Date("2021-01-04"), by = "day", length.out = 150)
book <- xts(diff(log(EuStockMarkets[1:151, 1:3])), order.by = days)
portfolio <- function(x) {
  daily <- rowMeans(coredata(x))
  c(mean = mean(daily) * 252, vol = sd(daily) * sqrt(252))
}
run <- function(data, R, block, method, seed) {
  set.seed(seed)
  tsboot(tseries = data, statistic = portfolio, R = R, l = block, sim = method)
}
print(run(book, R = 30, block = 20, method = "geom", seed = 28749))
