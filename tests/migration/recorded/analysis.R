# The recordings beside this file came from it, by `tsboot-ref capture`, under R 4.2.2.
# They are in format 1. Keep them as they are: they show that old recordings still open.
library(boot)
set.seed(1)
x <- log(lynx)
spread <- tsboot(x, sd, R = 20, l = 10, sim = "geom")

centred <- function(x) x - mean(x)
wander <- function(x, n.sim, ran.args) {
  ran.args$level + arima.sim(list(ar = ran.args$ar), n.sim, innov = centred(x))
}
peak <- tsboot(x, function(x, top.share) quantile(x, 1 - top.share), R = 10, l = 6, sim = "fixed",
               ran.gen = wander, ran.args = list(level = 7, ar = c(0.5, -0.2)), top.share = 0.1)

cars <- data.frame(mtcars[1:12, c("mpg", "wt")], make = rownames(mtcars)[1:12])
cars$mpg[3] <- NA
linked <- tsboot(cars, function(d) cor(d$mpg, d$wt, use = "complete.obs"), R = 10, l = 3,
                 sim = "fixed", endcorr = FALSE)
