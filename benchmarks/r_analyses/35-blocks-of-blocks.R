# Lag-one and lag-two correlations by blocks of blocks, beside the plain block bootstrap.
suppressMessages(library(tseries))
set.seed(2)
x <- arima.sim(list(ar = 0.5), n = 150)
lagged <- function(xb) { cc <- cor(xb); cc[1, 2:ncol(cc)] }
good <- tsbootstrap(x, nb = 40, statistic = lagged, m = 3, type = "block", b = 8)
naive <- tsbootstrap(x, nb = 40, statistic = function(v) acf(v, lag.max = 2, plot = FALSE)$acf[2:3])
print(good); print(naive$bias)
