# Is there a monotone trend in annual lake levels? Kendall's tau against time, in blocks.
library(boot)
level <- LakeHuron
tau_time <- function(z) cor.test(seq_along(z), as.numeric(z), method = "kendall", exact = FALSE)$estimate
set.seed(2024)
out <- tsboot(level, tau_time, R = 40, l = round(length(level)^(1/3)), sim = "fixed")
cat("tau", out$t0, "p", mean(abs(out$t) >= abs(out$t0)), "\n")
