# Ordinary and block standard errors of a robust coefficient of variation.
library(boot)
robust_cv <- function(v) c(mad(v), IQR(v) / 1.349) / median(v)
temp <- beaver2$temp
set.seed(100)
iid <- boot(data = temp, statistic = function(d, i) robust_cv(d[i]), R = 40)
blocks <- lapply(c(5, 20), function(len) tsboot(temp, robust_cv, R = 40, l = len, sim = "fixed"))
print(c(sd(iid$t[, 1]), sapply(blocks, function(b) sd(b$t[, 1]))))
