# R's syntax and meaning. Each function is bootstrapped, so R itself supplies the right values.
suppressMessages(library(boot))
set.seed(1)
each <- function(data, ...) for (f in list(...)) tsboot(data, f, R = 4, l = 6, sim = "fixed")

k <- 2
weights <- c(near = 0.7, far = 0.3)
settings <- list(lag = 2, summary = median, trim.share = 0.1)
lambda <- 3
spread <- function(v, centre = mean(v), power = 2, ...) mean(abs(v - centre)^power, ...)
factorial.of <- function(n) if (n <= 1) 1 else n * factorial.of(n - 1)
test.statistic <- function(v, digits) if (missing(digits)) v[1] else round(v[1], digits)
made <- function(f, ...) function(v) f(v, ...)
count <- 10
buffer <- numeric(3)

each(as.numeric(lh),
  # Variables, branches and loops.
  function(y, ...) { m.1 <- mean(y, na.rm = T); c(m = m.1, var(y) / length(y)) },
  function(x) -sd(x)^2 / (1 - mean(x, 0.2)) - 2^-1 * sqrt(max(abs(x))) + -7 %% 3 + -7 %/% 2,
  function(x) { s <- 0; for (v in x) { if (v < 2) next; if (v > 3.3) break; s = s + v }; s },
  function(x) { i <- 1; while (i < length(x) && x[i] < 3) i <- i + 1; i },
  function(x) { i <- 0; repeat { i <- i + 1; if (i >= 5 || x[i] > 3) break }; i },
  function(x) { y <- if (x[1] > 2.4) { a <- x[2]; a * 2 } else if (x[1] > 2) 0 else -1; y },
  function(x) { if (x[1] > 2.3) return(c(1, 1)); a <- b <- x[3]; c(a, b) },
  function(x) { s <- 0; for (i in 3:1) s <- 2 * s + x[i]; for (i in seq_len(0)) s <- 0; s },
  function(x, how = c("mid", "top")) { how <- match.arg(how); switch(how, low = , mid = median(x), top = max(x), stop("no")) },
  function(x) switch(1 + (x[1] > 2.3), min(x), max(x)),
  function(x) { if ((n <- length(x)) > 3) x[n] else 0 },
  function(x) x |> diff() |> abs() |> mean(),
  function(x) sapply(1:2, \(p) mean(x^p)),
  function(x) local({ y <- x * 2; sum(y) }),
  function(x) { cat(""); invisible(stats::median(x)) },
  # Helpers, closures and outside variables.
  function(x) c(spread(x), spread(x, pow = 1), spread(power = 3, x, 2, trim = 0.1)),
  function(x) factorial.of(4) * test.statistic(x) + test.statistic(x / 3, 1),
  function(x) x[k] * weights["near"] + weights[["far"]] * lambda,
  function(x) settings$summary(diff(x, settings$lag)) + mean(x, settings$trim),
  function(x) { inner <- function(j) { total <<- total + x[j]; total }; total <- 0; sapply(1:3, inner) },
  function(x) { count <<- count + 1; count * x[1] },
  function(x) { buffer[2] <- x[1]; k <- k + 1; c(buffer, k) },
  function(x) { f <- function() { x <- x + 1; x[1] }; c(f(), x[1]) },
  function(x) c(do.call("spread", list(x, power = 1)), sapply(list(x), "spread"), get("k")),
  made(quantile, probs = 0.2), made(spread, 1), local({ mean <- function(x) x[5]; function(x) mean(x) }),
  function(x) { mean <- mean(x); sd <- sd(x); spread <- spread(x); c <- 2; c(mean, sd, spread, c, mean(x^2)) },
  function(r) { np <- 2; base <- 3; `in` <- r[1]; a.b <- 1; a_b <- 2; None <- 4; np * base + `in` + a.b - a_b + None },
  function(data, i) mean(data[i]),
  # Where R gives NaN or Inf.
  function(x) { a <- 0; b <- -8; c(1 / a, a / a, b^(1 / 3), log(-x[1]), sqrt(-1), x[1] %% 0, 2^1100, length(x)^-1) },
  function(x) c(x[100], mean(x[x > 9]), max(x[x > 9]), sum(x[x > 9]), sd(x[1])),
  function(x) { x[2] <- NA; c(sum(x > 2), sum(x > 2, na.rm = TRUE), length(x[x > 2]), length(which(x > 2)), ifelse(x > 2, 1, 0)[1:3], any(x > 9), (x > 0 | TRUE)[2]) },
  function(x) { up <- x[1] > 2; c(up + (x[2] > 1), (x > 2) - (x < 2), -up, !up, !length(x), sum(!(x > 2))) },
  function(x) tryCatch(if (x[1] > 2.3) stop("high") else x[1], error = function(e) NA),
  function(x) { fit <- try(solve(matrix(0, 2, 2)), silent = TRUE); if (inherits(fit, "try-error")) x[1] else 0 },
  function(x) 1 + tryCatch({ stopifnot(x[1] > 9); 0 }, error = function(e) { y <- x[2]; return(y) }),
  function(x) tryCatch({ m <- mean(x); m }, warning = function(w) NA, error = function(e) NA, finally = cat("")),
  function(x) { high <- rep(NA, 48); for (i in 1:48) high[i] <- x[i] > 2; mean(x[high]) },
  # Indexing, recycling and assignment.
  function(x) c(x[-1][1], x[-(1:45)], x[c(TRUE, FALSE)][1:3], x[0], x[2.9], x[c(0, 1)], x[1:0], x[[3]], x[-100][48]),
  function(x) x * c(1, -1) + 1:3,
  function(x) { y <- x; y[1] <- 0; y[y > 3] <- 3; y[-(1:40)] <- c(1, 2); y[50] <- 1; c(y, x[1]) },
  function(x) { out <- c(); for (i in 1:3) out[i] <- x[i]; out["last"] <- 4; out <- c(out, 5); out[c("last", "none")] },
  function(x) { v <- x[1:3]; names(v) <- c("a", "b", "c"); names(v)[2] <- "z"; c(v["z"], rev(v)["a"], quantile(x)["25%"], c(p = v)["p.c"]) },
  function(x) { m <- matrix(x, 6); c(m[2, 3], m[, 1], m[-1, 2:3], m[9], m[m > 3][1], m[cbind(1:2, 3:4)], dim(m[1, , drop = FALSE]), m - 1:6, m / c(1, 2)) },
  function(x) { m <- matrix(0, 2, 3); m[1, ] <- x[1:3]; m[, 2] <- 7; m[m == 0] <- -1; diag(m) <- 5; m },
  function(x) { a <- array(x, c(2, 4, 6)); c(a[2, 3, 4], a[, , 2], apply(a, 3, sum), apply(a, c(1, 2), max)) },
  function(x) { l <- list(a = x[1], 2); l$b$c <- x[2]; l[["a"]] <- NULL; l[[4]] <- 9; c(unlist(l), length(l), is.null(l$zz)) },
  function(x) list(mean(x), sd(x))[[2]],
  function(x) { sample(x, 1) + rnorm(2, sd = x[1]) + sample(5)[1:2] + replicate(2, mean(sample(x, replace = TRUE))) }
)

cars <- data.frame(mpg = mtcars$mpg, wt = mtcars$wt, gears = factor(mtcars$gear), kind = ifelse(mtcars$am == 1, "manual", "auto"))
each(cars,
  function(d) c(mean(d$mpg), d[2, "wt"], d[[1]][3], d[d$wt > 3, ]$mpg[1], nrow(d[-1, ]), colMeans(d[, 1:2]), length(d)),
  function(d) { d$ratio <- d$mpg / d$wt; d[d$kind == "auto", "wt"] <- 0; d$mpg[1] <- 0; sapply(d[c("ratio", "wt", "mpg")], mean) },
  function(d) with(d, c(cor(mpg, wt * k), mean(mpg[gears == "4"]), tapply(mpg, kind, mean))),
  function(d) with(d[-1, ], { wt <- wt * 2; top <- max(mpg); c(top, sapply(1:2, function(i) wt[i] + mpg[i])) }),
  function(d) c(mean(subset(d, wt > 2 & kind != "x")$mpg), transform(d, z = mpg * wt)$z[1], table(d$gears)),
  function(d) c(unlist(d[1:2, 1:2] * 2), log(d[, 1:2])[3, 2], as.matrix(d[, 1:2])[2, ], aggregate(mpg ~ kind, d, mean)$mpg),
  function(d) do.call(rbind, lapply(split(d, d$kind), function(g) data.frame(m = mean(g$mpg), n = nrow(g))))$m
)

tsboot(Nile, function(x, lag.max, f) f(diff(x, lag.max)), R = 4, l = 5, sim = "geom", lag = 2, f = spread)
tsboot(Nile, quantile, R = 4, l = 5, sim = "geom", prob = c(0.1, 0.9))
tsboot(ldeaths, function(x) c(frequency(x), x[1]), R = 4, sim = "scramble")
boot(mtcars, function(formula, data, rows) summary(lm(formula, data[rows, ]))$r.square, R = 4, formula = mpg ~ wt + log(hp))
boot(cars, function(d, w) sum(d$mpg * w), R = 4, stype = "w")
boot(cars, function(d, i) mean(d$mpg[i]), R = 4, strata = cars$gears)
boot(lh, mean, R = 4, sim = "parametric", ran.gen = function(d, p) rexp(length(d), 1 / p), mle = mean(lh))
tseries::tsbootstrap(lh, nb = 4, statistic = function(m) cor(m)[1, 2], m = 2, b = 5)
tseries::tsbootstrap(lh, nb = 2, type = "block")
tsboot(ifelse(c(lh) > 2.4, "wet", "dry"), function(x) mean(x == "wet"), R = 4, l = 5, sim = "fixed")

RNGkind("L'Ecuyer-CMRG")
set.seed(2)
tsboot(lh, mean, R = 5, ran.gen = function(x, n, a) rnorm(n), parallel = "multicore", ncpus = 2)
boot(c(lh), function(x, i) mean(x[i]) + runif(1), R = 5, parallel = "snow", ncpus = 2)
