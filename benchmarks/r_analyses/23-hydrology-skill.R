# Uncertainty of Nash-Sutcliffe and Kling-Gupta efficiencies.
library(boot)
set.seed(31)
flows <- data.frame(date = seq(as.Date("2001-01-01"), by = "month", length.out = 100), obs = as.numeric(Nile))
flows$sim <- 0.9 * flows$obs + rnorm(100, 80, 60)
skill <- function(d) {
  with(d, {
    nse <- 1 - sum((sim - obs)^2) / sum((obs - mean(obs))^2)
    kge <- 1 - sqrt((cor(sim, obs) - 1)^2 + (sd(sim) / sd(obs) - 1)^2 + (mean(sim) / mean(obs) - 1)^2)
    c(NSE = nse, KGE = kge, RMSE = sqrt(mean((sim - obs)^2)))
  })
}
b <- tsboot(flows[, c("obs", "sim")], skill, R = 40, l = 12, sim = "geom")
print(apply(b$t, 2, quantile, c(0.05, 0.95)))
