# Course exercise: a standard error for a slope when rows are autocorrelated.
library(boot)
set.seed(5)
n <- 200
Xy <- data.frame(X1 = as.numeric(arima.sim(list(ar = 0.9), n)), X2 = as.numeric(arima.sim(list(ar = 0.7), n)))
Xy$y <- 0.3 + 0.15 * Xy$X1 + 0.3 * Xy$X2 + as.numeric(arima.sim(list(ar = 0.8), n))
slopes = function(data){
  fit = lm(y ~ ., data)
  return(coef(fit))
}
res = tsboot(Xy, slopes, R = 30, sim = "fixed", l = 20)
res
