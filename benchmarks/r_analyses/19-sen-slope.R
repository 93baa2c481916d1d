# Theil-Sen slope, with the residuals about the line resampled in blocks.
library(boot)
temp <- as.numeric(nhtemp)
year <- 1912:1971
sen <- function(y, x = year) {
  slopes <- outer(y, y, "-") / outer(x, x, "-")
  median(slopes[lower.tri(slopes)])
}
line <- sen(temp) * (year - median(year)) + median(temp)
set.seed(55)
b <- tsboot(temp - line, function(e) sen(line + e), R = 40, l = 4, sim = "fixed")
print(boot.ci(b, conf = 0.9, type = c("norm", "basic")))
