# The model is passed through tsboot, and the t ratio is read from summary().
library(boot)
belts <- as.data.frame(Seatbelts)
t_ratio <- function(d, formula, term = 2) {
  model <- lm(formula, data = d)
  tab <- summary(model)$coefficients
  c(tab[term, 1], tab[term, 2]^2, summary(model)$r.squared)
}
set.seed(11)
b <- tsboot(belts, t_ratio, formula = log(drivers) ~ PetrolPrice + log(kms), R = 50, l = 12, sim = "geom")
print(boot.ci(b, conf = 0.9, type = c("stud", "perc"), index = 1:2))
