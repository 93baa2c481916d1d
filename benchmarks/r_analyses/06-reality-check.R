# Does any of several trading rules beat the benchmark? Column means under the stationary bootstrap.
set.seed(314)
price <- as.numeric(EuStockMarkets[1:260, "CAC"])
ret <- diff(log(price))
gain <- sapply(c(2, 5, 10, 20), function(k) {
  signal <- sign(price - stats::filter(price, rep(1 / k, k), sides = 1))
  (head(signal, -1) * ret - ret)[-(1:20)]
})
centred <- sweep(gain, 2, colMeans(gain))
draws <- boot::tsboot(centred, statistic = colMeans, R = 60, l = 1 / 0.1, sim = "geom")$t
cat("p =", mean(apply(draws, 1, max) > max(colMeans(gain))), "\n")
