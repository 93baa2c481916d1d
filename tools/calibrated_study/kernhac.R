# Rscript kernhac.R SERIES N COLUMNS ERRORS: sandwich::kernHAC's standard error, with its defaults,
# for the mean of each series or, with two columns, the slope of the first on the second.
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[2])
columns <- as.integer(arguments[3])
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
errors <- apply(array(values, c(columns, n, length(values) / n / columns)), 3, function(rows) {
  y <- rows[1, ]
  x <- rows[columns, ]
  fit <- if (columns == 1) lm(y ~ 1) else lm(y ~ x)
  sqrt(sandwich::kernHAC(fit)[columns, columns])
})
writeBin(errors, arguments[4])
