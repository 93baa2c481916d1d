# Matthews correlation of daily up/down calls, from the codes of the four outcomes.
set.seed(9)
actual <- as.integer(diff(as.numeric(BJsales)) > 0)
called <- c(1L, head(actual, -1))
codes <- 1L + called + 2L * actual
mcc_of <- function(counts) {
  TN <- counts[1]; FP <- counts[2]; FN <- counts[3]; TP <- counts[4]
  denominator <- sqrt((TP + FP) * (TP + FN) * (TN + FP) * (TN + FN))
  if (is.na(denominator) || denominator == 0) return(0)
  (TP * TN - FP * FN) / denominator
}
out <- boot::tsboot(codes, statistic = function(z) mcc_of(as.numeric(tabulate(z, nbins = 4))), R = 50, l = 7, sim = "geom")
print(mean(out$t <= 0))
