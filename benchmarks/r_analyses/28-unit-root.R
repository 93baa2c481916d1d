# Dickey-Fuller critical values under a random walk built from resampled differences.
library(boot)
y <- log(as.numeric(BJsales))
df_stat <- function(y, p = 1) {
  dy <- diff(y)
  z <- embed(dy, p + 1)
  level <- y[(p + 1):(length(y) - 1)]
  fit <- lm(z[, 1] ~ level + z[, -1])
  coef(summary(fit))["level", "t value"]
}
walk <- function(steps, n.sim, start) cumsum(c(start, steps - mean(steps)))
set.seed(1979)
b <- tsboot(diff(y), df_stat, R = 30, l = 8, sim = "geom", orig.t = FALSE, ran.gen = walk, ran.args = y[1])
cat(df_stat(y), quantile(b$t, 0.05), "\n")
