# Bootstrap-t for a mean, studentised by a Newey-West standard error.
x <- diff(as.numeric(WWWusage))
hac_mean <- function(z, lags = 4) {
  fit <- stats::lm(z ~ 1)
  v <- sandwich::NeweyWest(fit, lag = lags, prewhite = FALSE, adjust = FALSE)
  c(unname(stats::coef(fit)), v[1, 1])
}
set.seed(1)
b <- boot::tsboot(x, hac_mean, R = 49, l = 8, sim = "geom")
print(boot::boot.ci(b, conf = 0.9, type = "stud"))
