# Effect of the seat-belt law on van deaths, by a Poisson regression.
library(boot)
d <- data.frame(Seatbelts)[, c("VanKilled", "law", "PetrolPrice")]
rate_ratio <- function(dat) {
  fit <- glm(VanKilled ~ law + PetrolPrice, family = poisson, data = dat)
  exp(coef(fit)["law"])
}
set.seed(83)
b <- tsboot(d, rate_ratio, R = 20, l = 6, sim = "fixed")
print(quantile(b$t, c(0.025, 0.975), na.rm = TRUE))
