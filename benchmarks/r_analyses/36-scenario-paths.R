# Recruitment scenarios for a projection: resampled series, and no statistic.
recruits <- as.numeric(discoveries) + 1
set.seed(2050)
paths <- tseries::tsbootstrap(scale(log(recruits)), nb = 12, b = floor(sqrt(length(recruits))), type = "block")[seq_len(20), ]
print(round(apply(paths, 2, mean), 2))
