# Three bootstraps beside one tsboot call.
suppressMessages({library(boot); library(tseries); library(forecast)})
set.seed(1); print(tsbootstrap(as.numeric(Nile), nb = 20, statistic = mean, b = 5, type = "stationary")$statistic[1:3], digits = 12)
set.seed(1); print(tsbootstrap(as.numeric(Nile), nb = 20, statistic = mean, b = 5, type = "block")$statistic[1:3], digits = 12)
set.seed(1); print(boot(as.numeric(Nile), function(v, i) mean(v[i]), R = 20)$t[1:3], digits = 12)
set.seed(1); print(bld.mbb.bootstrap(Nile, 3)[[2]][1:3], digits = 12)
set.seed(1); print(tsboot(Nile, mean, R = 20, l = 5, sim = "geom")$t[1:3], digits = 12)
# R 4.2.2 prints:
#   [1] 893.69 907.79 926.22
#   [1] 931.39 923.88 899.63
#   [1] 950.54 928.03 911.54
#   [1] 1038.67752807 1054.31646313 1198.46003488
#   [1] 885.23 942.24 909.87
