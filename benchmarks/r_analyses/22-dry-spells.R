# Wet-day frequency and the longest dry spell of a daily rainfall record.
library(boot)
set.seed(365)
wet <- as.numeric(arima.sim(list(ar = 0.6), 365)) > 0.4
rain <- ifelse(wet, round(rgamma(365, shape = 0.8, scale = 7), 1), 0)
spells <- function(p, threshold = 1) {
  runs <- rle(as.vector(p < threshold))
  dry <- runs$lengths[runs$values]
  c(wet.days = sum(p >= threshold), longest = max(dry), mean.spell = mean(dry), intensity = mean(p[p >= threshold]))
}
b <- tsboot(rain, spells, R = 40, l = 30, sim = "fixed")
print(b)
