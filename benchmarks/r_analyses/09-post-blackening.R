# Resample prewhitened residuals in blocks, then put the autoregression back.
library(boot)
hormone <- lh - mean(lh)
white <- ar(hormone, aic = FALSE, order.max = 1)
res <- na.omit(white$resid)
blacken <- function(res, n.sim, args) {
  args$centre + stats::filter(res, args$phi, method = "recursive")
}
summ <- function(s) {
  m <- ar(s, order.max = 6)
  c(m$order, mean(s), m$var.pred)
}
set.seed(20)
b <- tsboot(as.numeric(res), summ, R = 30, l = 6, sim = "fixed", n.sim = 48, orig.t = FALSE,
            ran.gen = blacken, ran.args = list(phi = white$ar, centre = mean(lh)))
print(table(b$t[, 1]))
