# Compare two forecasts under several trims of the loss difference.
library(boot)
y <- as.numeric(nottem)
naive_error <- y[13:240] - y[12:239]
seasonal_error <- y[13:240] - y[1:228]
loss = function(resid){return(abs(resid))}
set.seed(17)
for (trim in c(0, 0.05, 0.2)) {
  out = tsboot(loss(naive_error) - loss(seasonal_error), statistic = function(x) mean(x, trim = trim),
               R = 30, l = round(228 / 24), sim = "fixed")
  print(quantile(out$t - mean(out$t), c(0.05, 0.95)))
}
