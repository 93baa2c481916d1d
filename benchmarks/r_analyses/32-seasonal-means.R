# Monthly climatology, resampling whole years' worth of rows.
library(boot)
clim <- data.frame(month = as.numeric(cycle(nottem)), temp = as.numeric(nottem))
monthly <- function(d) {
  m <- tapply(d$temp, d$month, median, na.rm = TRUE)
  c(m, amplitude = max(m) - min(m), summer = mean(d$temp[d$month %in% 6:8]))
}
set.seed(1920)
b <- tsboot(clim, monthly, R = 25, l = 12, sim = "fixed")
print(round(apply(b$t, 2, sd), 2))
