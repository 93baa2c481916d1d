# Hurst exponent by rescaled range.
library(boot)
rescaled_range <- function(v) diff(range(cumsum(v - mean(v)))) / sd(v)
hurst <- function(x) {
  sizes <- c()
  rs <- c()
  w <- 8
  while (w <= length(x) / 2) {
    k <- length(x) %/% w
    pieces <- matrix(x[seq_len(k * w)], nrow = w)
    sizes <- c(sizes, w)
    rs <- c(rs, mean(apply(pieces, 2, rescaled_range)))
    w <- w * 2
  }
  lm(log(rs) ~ log(sizes))$coefficients[[2]]
}
set.seed(1951)
b <- tsboot(window(treering, 1700, 1955), hurst, R = 20, l = 32, sim = "fixed")
print(b)
