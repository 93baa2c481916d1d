# How often does one large loss follow another, at each lag?
extremal <- function(x, maxlag, quant, type = "upper") {
  level <- quantile(x, prob = quant)
  n <- length(x)
  hit <- if (type == "upper") x > level else x < level
  rho <- rep(0, maxlag)
  for (i in 1:maxlag) {
    rho[i] <- sum(hit[1:(n - i)] & hit[(i + 1):n]) / sum(hit[1:(n - i)])
  }
  rho
}
losses <- -diff(log(as.numeric(EuStockMarkets[1200:1600, 1])))
set.seed(10)
out <- boot::tsboot(losses, extremal, 25, l = 30, sim = "geom", endcorr = TRUE, maxlag = 5, quant = 0.9)
print(colMeans(out[[2]]))
