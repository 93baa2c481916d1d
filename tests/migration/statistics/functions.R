# The table of functions. Each statistic is bootstrapped, so R itself supplies the right values.
suppressMessages({library(boot); library(zoo); library(forecast); library(tseries)})
set.seed(1)
each <- function(data, ...) for (f in list(...)) tsboot(data, f, R = 3, l = 12, sim = "fixed")

each(as.numeric(LakeHuron) - 579,
  function(x) c(round(x, 1), round(x * 10 + 0.5), signif(x, 2), ceiling(x), trunc(x), log(abs(x) + 1, 3), atan2(x, 2), gamma(x + 9), choose(5, 2), pmax(x, 0), pmin(0, x, 1)),
  function(x) c(cumsum(x), cumprod(1 + x / 100), cummax(x), cummin(x), range(x), prod(x[1:5]), IQR(x), mad(x), fivenum(x), summary(x), weighted.mean(x, seq_along(x)), ecdf(x)(0)),
  function(x) c(seq(0, 1, by = 0.1), seq(2, 9, length.out = 3), seq(5), seq(9, 1, -3), seq(along = x)[3], rep(x[1:2], each = 2, times = 2), rep(1:2, c(2, 1)), rep_len(x, 3), head(x, -95), tail(x, 2), append(1:3, 9, 1)),
  function(x) c(sort(x, TRUE), order(round(x), -x), rank(round(x)), rank(x, ties.method = "min"), which.max(x), which.min(x), length(unique(x)), duplicated(x), match(x[5], x), x[1:3] %in% x[2:9], setdiff(1:5, 2:3)),
  function(x) { r <- rle(x > 0); c(max(r$lengths[r$values]), length(r$lengths), findInterval(x, -1:1), tabulate(cut(x, 4), 4), table(cut(x, c(-9, 0, 9))), ave(x, gl(2, 49)), prop.table(table(x > 0))) },
  function(x) c(mapply(function(a, b) a * b, x[1:4], 1:2), unlist(Map(`+`, 1:2, x[1:2])), Reduce(function(a, b) a / 2 + b, x[1:5], accumulate = TRUE), vapply(1:2, function(i) x[i + 0:1], numeric(2)), outer(x[1:2], 1:3, "-"), combn(4, 2), length(Filter(function(v) v > 0, x))),
  function(x) c(pnorm(x[1]), qnorm(0.1, x[1], sd = 2), dnorm(x[1], log = TRUE), pt(x[1], 3, lower.tail = FALSE), qt(0.9, df = 4), pchisq(2, 3), qf(0.9, 2, 9), dpois(2, 3), pbinom(2, 9, 0.3), pgamma(1, 2, 3), plogis(x[1]), qexp(0.5, 2), punif(0.3), dlnorm(2), pbeta(0.2, 2, 3), pweibull(1, 2, 3), pgeom(2, 0.3), qcauchy(0.3)),
  function(x) c(rlnorm(2), rcauchy(2), rlogis(2), rweibull(2, 2), rnbinom(2, 3, mu = 4), rt(2, 4), rpois(2, 3), runif(x[1:2]), MASS::mvrnorm(2, c(0, 1), matrix(c(2, 1, 1, 3), 2))),
  function(x) c(Mod(fft(x))[2:4]^2, Re(fft(fft(x) * exp(1i), inverse = TRUE))[1], min(Mod(polyroot(c(1, -0.5, x[1] / 9))))),
  function(x) { v <- setNames(x[1:2], paste0("lag", 1:2)); c(v["lag2"], nchar(sprintf("%d of %.2f", 3, x[1])), grep("2", names(v)), identical(x, x), isTRUE(all.equal(x, x + 1e-12)), xor(TRUE, x[1] > 0)) },
  function(x) c(acf(x, plot = FALSE)$acf[2:3], acf(x, 2, "cov", FALSE)$acf[, 1, 1], pacf(x, plot = FALSE)$acf[1:3], ccf(x, x^2, 2, plot = FALSE)$acf, ARMAacf(0.5, 0.3, 3), ARMAtoMA(0.5, 0.3, 3)),
  function(x) { x[4] <- NA; c(acf(x, 3, plot = FALSE, na.action = na.pass)$acf, cor(x, rev(x), use = "complete"), length(na.omit(x)), var(x, na.rm = TRUE)) },
  function(x) unlist(lapply(c("yw", "burg", "ols"), function(m) { f <- ar(x, FALSE, 2, method = m); c(f$ar, f$var.pred, f$resid[3], unlist(predict(f, x, n.ahead = 2))) })),
  function(x) c(ar(x)$order, ar.burg(x)$order, ar(x, FALSE, 2)$asy.var.coef, ar.ols(x, FALSE, 1)$asy.se.coef$ar, predict(ar(x), n.ahead = 2)$pred),
  function(x) c(spec.ar(x, plot = FALSE)$spec[1:2], spec.pgram(x, plot = FALSE)$spec[1:3], spectrum(x, spans = c(3, 5), plot = FALSE)$spec[1:3]),
  function(x) c(filter(x, rep(1 / 3, 3))[1:3], filter(x, 0.5, "r")[5], embed(x, 3)[2, ], diff(x, 2, 2)[1], diffinv(x)[3], arima.sim(list(ar = 0.5, ma = 0.2), 3, sd = 2)),
  function(x) c(Box.test(x, 5, "Ljung")$statistic, Box.test(diff(x))$p.value, t.test(x)$conf.int, t.test(x[1:40], x[-(1:40)])$p.value, jarque.bera.test(x)$statistic, suppressWarnings(c(adf.test(x)$statistic, kpss.test(x)$statistic))),
  function(x) suppressWarnings(unlist(lapply(c("pearson", "kendall", "spearman"), function(m) cor.test(x, seq_along(x), method = m)[c("statistic", "estimate", "p.value")]))),
  function(x) c(cor.test(x[1:9] + 1:9 / 1e4, 1:9, method = "k")$p.value, lowess(x)$y[1:3], approx(1:98, x, 2.5)$y, runmed(x, 5, "keep")[1:4], bw.nrd0(x), sharpe(x), maxdrawdown(x)$maxdrawdown),
  function(x) c(rollmean(x, 4)[1:2], rollmean(x, 4, fill = NA)[1:3], rollapply(x, 10, sd, by = 30), rollapplyr(x, 3, max, fill = 0)[1:3], BoxCox(abs(x) + 1, 0.5)[1]),
  function(x) { t <- seq_along(x); f <- lm(x ~ t + I(t^2)); s <- summary(f); c(coef(f)["I(t^2)"], s$coefficients, s$adj.r.squared, s$sigma, s$fstatistic, resid(f)[1], fitted(f)[2], confint(f), AIC(f), BIC(f), hatvalues(f)[1], rstandard(f)[1], predict(f, data.frame(t = 99:100))) },
  function(x) { n <- length(x); c(lm(x[-1] ~ x[-n] - 1)$coef, coef(lm(x ~ poly(1:n, 2))), lsfit(1:n, x)$coef, lm.fit(cbind(1, 1:n), x)$coefficients, coef(lm(x ~ cbind(1:n, 2 * (1:n))))) },
  function(x) { t <- seq_along(x); f <- glm(x > 0 ~ t, family = binomial); c(coef(f), deviance(f), summary(f)$coef[2, 2], coef(glm(round(abs(x)) ~ t, poisson())), resid(f)[1], predict(f, data.frame(t = 3), type = "response")) },
  function(x) { loss <- function(p, v) sum((v - p[1])^2) / exp(p[2]) + length(v) * p[2]; c(optim(c(1, 1), loss, v = x)$par, unlist(optim(c(1, 1), loss, v = x, method = "BFGS", hessian = TRUE)[c("par", "value")])) },
  function(x) c(optimize(function(m) sum(abs(x - m)^1.5), c(-3, 3))$minimum, uniroot(function(m) sum(tanh(x - m)), c(-3, 3))$root),
  function(x) { f <- arima(x, c(1, 0, 1)); c(coef(f), f$sigma2, f$aic, sqrt(diag(vcov(f))), unlist(predict(f, n.ahead = 2))) },
  function(x) c(coef(arima(x, c(2, 0, 0), method = "CSS")), coef(arima(x, c(0, 1, 1))), coef(arima(x, c(1, 0, 0), xreg = 1:98)), coef(arima(x, c(2, 0, 0), fixed = c(NA, 0, NA), transform.pars = FALSE))),
  function(x) { f <- Arima(x, c(1, 1, 0), include.drift = TRUE); c(f$coef, f$sigma2, f$aicc, forecast(f, h = 2)$mean, forecast(f, h = 2)$upper) },
  function(x) { f <- auto.arima(x, max.p = 2, max.q = 1); c(arimaorder(f), f$aicc, ndiffs(cumsum(x + 1))) },
  function(x) { f <- Arima(x, c(1, 0, 1)); g <- Arima(x, c(0, 1, 1), include.drift = TRUE); c(simulate(f, 3), simulate(f, 3, future = FALSE, bootstrap = TRUE), simulate(g, 3), simulate(g, 3, future = FALSE)) },
  function(x) { f <- ar(x, order.max = 3, method = "mle"); c(f$order, f$ar[1], f$x.mean, f$var.pred) },
  function(x) optim(c(1, 1), function(p) -sum(dnorm(x, p[1], p[2], log = TRUE)), method = "L-BFGS-B", lower = c(-Inf, 0.1))$par,
  function(x) { t <- 1:98 / 98; c(coef(MASS::rlm(x ~ t)), coef(nls(y ~ a * exp(b * t), data.frame(y = x + 9), start = list(a = 8, b = 0.1)))) },
  function(x) { t <- 1:98; f <- lm(x ~ t); c(sandwich::NeweyWest(f), sandwich::NeweyWest(f, 3, prewhite = FALSE, adjust = TRUE), sandwich::NeweyWest(f, prewhite = FALSE), lmtest::coeftest(f, vcov = sandwich::vcovHC)[2, ], lmtest::dwtest(f)$statistic, unlist(anova(f)), unlist(anova(f, lm(x ~ t + I(t^2))))) },
  function(x) suppressWarnings(c(var.test(x[1:40], x[41:98])$p.value, wilcox.test(x[1:40], x[41:98])$p.value, ks.test(x, "pnorm", 0, 2)$statistic, ks.test(x[1:9], x[-(1:9)])$statistic, runs.test(factor(x > 0))$p.value)),
  function(x) c(runmed(x, 7), density(x)$y[c(100, 300)], TTR::SMA(x, 3)[2:4], TTR::EMA(x, 5)[4:7], TTR::runSD(x, 5)[5], TTR::ROC(x + 9)[1:2], timeDate::skewness(x), timeDate::kurtosis(x)),
  function(x) c(convolve(x, 1:3, type = "o")[1:4], convolve(x[1:3], 1:3), rowsum(x, gl(2, 49)), attr(scale(x), "scaled:scale"), attr(structure(1, own = x[1]), "own"), max.col(cbind(x, 0.001), "first"), tapply(x, format(as.Date("2020-01-01") + 0:97, "%m"), mean)),
  function(x) { t <- 1:98; f <- loess(x ~ t, span = 0.4); c(fitted(f), predict(f, data.frame(t = c(2.5, 99))), predict(loess(x ~ sqrt(t), degree = 1)), loess(x ~ I(t %/% 3))$fitted) },
  function(x) { t <- 1:98; f <- lm(x ~ t); c(predict(f, data.frame(t = 99), interval = "pred"), predict(f, se.fit = TRUE)$se.fit[1], qr.coef(qr(cbind(1, t)), x), qr.resid(qr(cbind(1, t)), x)[1], coef(lm(X1 ~ X2, data.frame(embed(x, 2))))) },
  function(x) c(by(x, gl(2, 49), mean), hist(x, -4:4, plot = FALSE)$density, as.matrix(dist(x))[1, 2:3], ksmooth(1:98, x, "normal", 5)$y[1:2], na.locf(c(NA, x[1], NA)), ma(x, 4)[3], MASS::fitdistr(x, "normal")$estimate, suppressWarnings(chisq.test(table(x[-1] > 0, x[-98] > 0))$statistic), expand.grid(a = 1:2, b = x[1:2])$b, acf(x, plot = FALSE)[2]$acf, sort(x, partial = 3)[3]),
  function(x) { f <- HoltWinters(x, beta = FALSE, gamma = FALSE); c(f$alpha, f$SSE, predict(f, 2), resid(f)[1]) }
)

each(log(AirPassengers),
  function(x) { y <- ts(x, start = c(1949, 2), frequency = 12); c(time(y)[2], cycle(y)[1:2], start(y), end(y), window(y, c(1950, 1), c(1950, 3)), (y - lag(y, -12))[1], aggregate(y, FUN = mean)[1], tapply(y, cycle(y), mean), cbind(y, lag(y))[1:2, ], ts.intersect(a = y, b = lag(y, -1))[1, "b"]) },
  function(x) { y <- ts(x, frequency = 12); c(decompose(y)$figure, decompose(y, "mult")$random[9], stl(y, "periodic")$time.series[5, ], stl(y, 7)$time.series[5, "trend"], coef(lm(y ~ time(y) + factor(cycle(y))))) },
  function(x) { f <- HoltWinters(ts(x, frequency = 12), gamma = 0.5); c(f$SSE, predict(f, 13)) },
  function(x) coef(arima(ts(x, frequency = 12), c(0, 1, 1), seasonal = list(order = c(0, 1, 1))))
)

each(100 * diff(log(EuStockMarkets[1:120, ])),
  function(m) c(cor(m), cor(m, method = "spearman"), cor(m[, 1], m[, "SMI"], method = "kendall"), cov(m[, 1:2], m[, 3]), var(m), cov(m, method = "k"), cov2cor(cov(m)), corr(m[, 1:2])),
  function(m) c(colMeans(m)["CAC"], rowSums(m)[1], apply(m, 2, quantile, 0.05), apply(m, 1, range)[, 2], scale(m)[1, ], sweep(m, 2, colMeans(m))[1, ], t(m)[2, 3], rbind(m, 1)[120, ], acf(m, 1, plot = FALSE)$acf),
  function(m) { s <- cov(m); w <- solve(s, rep(1, 4)); c(w / sum(w), t(w) %*% s %*% w, (m %*% w)[1], det(s), chol(s), chol2inv(chol(s)), eigen(s)$values, svd(s)$d, prcomp(m)$sdev, crossprod(m), s[upper.tri(s)], diag(s), diag(2), norm(s, "F"), mahalanobis(m[1, ], colMeans(m), s), toeplitz(w), kronecker(diag(2), s)[1:9]) },
  function(m) c(ar(m[, 1:2], FALSE, 2)$ar, unlist(ar.ols(m[, 1:2], FALSE, 2)[c("ar", "var.pred", "x.intercept")])),
  function(m) { d <- as.data.frame(m); c(coef(lm(DAX ~ ., d)), coef(lm(DAX ~ SMI * CAC, data = d, subset = FTSE > 0)), coef(lm(DAX ~ 0 + SMI, d, weights = abs(CAC) + 1)), coef(lm(m[, 1:2] ~ m[, 3])), predict(lm(exp(DAX) ~ SMI, d), data.frame(SMI = 1))) }
)

dated <- xts::xts(cbind(a = c(lh), b = rev(lh)), as.Date("2020-01-01") + 0:47)
each(dated, function(z) c(mean(z$a), colMeans(z), mean(diff(z[, 1]), na.rm = TRUE), coredata(lag(z))[2, ], as.numeric(z[3, 2])))

levels <- data.frame(y = c(lh), t = 1:48)
line <- lm(y ~ t, levels)
share <- ecdf(lh)
each(lh, function(x) { levels$y <- x; c(coef(update(line, data = levels)), coef(lm(formula(line), levels)), coef(lm(as.formula(paste("t ~", "y")), levels)), coef(lm(reformulate("t", "y"), levels)), model.matrix(line)[2, ], predict(line, data.frame(t = x[1])), share(c(0, mean(x), 9))) })

each(lh,
  function(x) c(approxfun(seq_along(x), x)(c(1.5, 20)), integrate(function(u, s) dnorm(u, mean(x), s), 2, Inf, s = sd(x))$value, integrate(dexp, 0, x[1])$value),
  function(x) unlist(nlm(function(p) -sum(dnorm(x, p[1], exp(p[2]), log = TRUE)), c(2, 0))[c("minimum", "estimate")])
)

fit <- lm(lh ~ seq_along(lh))
model <- arima(lh, c(1, 0, 0))
tsboot(resid(fit), function(e) c(coef(lm(fitted(fit) + e ~ seq_along(e))), summary(fit)$sigma, predict(model, 2)$pred, coef(model)["ar1"]), R = 3, l = 5, sim = "geom")
tsboot(lh, function(x) sd(tsboot(x, mean, 4, 3, "fixed")$t) + sd(boot(x, function(v, i) mean(v[i]), 3)$t), R = 2, l = 9, sim = "fixed")
