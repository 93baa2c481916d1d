# A band for a smooth trend: residual blocks are added back to the fit and smoothed again.
library(boot)
yr <- as.numeric(time(Nile))
base <- loess(as.numeric(Nile) ~ yr, span = 0.6)
grid <- data.frame(yr = seq(1880, 1960, by = 20))
resmooth <- function(e) predict(loess(fitted(base) + e ~ yr, span = 0.6), newdata = grid)
set.seed(1898)
b <- tsboot(residuals(base), resmooth, R = 20, l = 5, sim = "geom")
print(apply(b$t, 2, range))
