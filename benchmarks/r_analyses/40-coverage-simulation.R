# A small simulation study: does the percentile interval cover, for several statistics?
library(boot)
make_stat <- function(which) {
  function(x) switch(which,
    mean = mean(x),
    sd = sd(x),
    rho = cor(x[-1], x[-length(x)]),
    ks = max(abs(ecdf(x)(sort(x)) - pnorm(sort(x), mean(x), sd(x)))),
    stop("unknown statistic"))
}
one_run <- function(which, phi = 0.4, n = 60) {
  x <- arima.sim(list(ar = phi), n = n) * sqrt(1 - phi^2)
  b <- tsboot(x, make_stat(which), R = 25, l = ceiling(n^(1 / 3)), sim = "fixed")
  quantile(b$t, c(0.05, 0.95))
}
set.seed(2024)
print(sapply(c("mean", "sd", "rho", "ks"), one_run))
