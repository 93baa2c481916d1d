# The period of the lynx cycle, from the raw periodogram.
library(boot)
period <- function(x) {
  n <- length(x)
  power <- Mod(fft(x - mean(x)))^2 / n
  k <- which.max(power[2:floor(n / 2)])
  c(n / k, power[k + 1] / sum(power[2:floor(n / 2)]))
}
set.seed(4)
b <- tsboot(log(lynx), period, R = 30, l = 25, sim = "fixed")
print(summary(b$t[, 1]))
