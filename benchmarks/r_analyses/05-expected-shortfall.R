# Standard errors of historical risk measures; the wrapper forwards its dots.
library(boot)
tail_loss <- function(data, alpha = 0.1) {
  cutoff <- quantile(data, alpha)
  c(VaR = -unname(cutoff), ES = -mean(data[data <= cutoff]))
}
block_se <- function(x, measure, nsim = 40, ...) {
  res <- tsboot(tseries = x, statistic = function(x, ...) measure(x, ...), R = nsim,
                sim = "fixed", l = round(length(x) / 10), ...)
  apply(res$t, 2, sd)
}
smi <- as.numeric(diff(log(EuStockMarkets[1:400, "SMI"])))
set.seed(7)
print(block_se(smi, tail_loss, alpha = 0.05))
