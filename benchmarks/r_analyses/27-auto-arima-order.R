# How often does automatic selection pick the same ARMA order?
suppressMessages({library(boot); library(forecast)})
chosen <- function(s) arimaorder(auto.arima(s, max.p = 2, max.q = 1, d = 0, seasonal = FALSE))
set.seed(12)
b <- tsboot(lh, chosen, R = 6, l = 12, sim = "fixed")
print(b$t)
