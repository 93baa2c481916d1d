library(boot)
p <- 0.9
set.seed(1)
tsboot(lh, function(x) quantile(x, p), R = 3, l = 4, sim = "fixed")$t
tsboot(lh, function(x) x[1], R = 3, l = 4, sim = "fixed")$t
tsboot(lh, sd, R = 3, l = 4, sim = "fixed")$t
