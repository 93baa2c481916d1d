# The tasks of worker.R. Each takes a job, and a function that sends numbers back.

take_rows <- function(x, rows) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]

# Call boot::tsboot for the job's method. The model supplies the pool and rebuilds a series from
# draws. tsboot makes the draws itself where it has the scheme; otherwise a generator does.
run_tsboot <- function(job, statistic) {
  model <- fit_model(job)
  draw <- if (!is.null(job$generator)) generators[[job$generator]](job, NROW(model$pool), model$draws)
  columns <- NCOL(model$pool)
  ran.gen <- function(series, n.sim, args) {
    if (!is.null(draw)) series <- draw(series)
    model$rebuild(if (columns > 1) matrix(series, n.sim, columns) else as.vector(series))
  }
  scrambled <- identical(job$sim, "scramble") # tsboot then ignores ran.gen
  boot::tsboot(
    model$pool, if (scrambled) function(series) statistic(ran.gen(series)) else statistic,
    R = job$reps, l = job$l, sim = if (is.null(draw)) job$sim else "model",
    endcorr = !identical(job$endcorr, 0), norm = !identical(job$norm, 0),
    n.sim = model$draws, orig.t = FALSE, ran.gen = ran.gen
  )
}

tasks <- list(
  # Every resample, row after row.
  resample = function(job, send) {
    rows <- seq_len(job$length)
    run_tsboot(job, function(series) {
      send(if (is.matrix(series)) t(series[rows, , drop = FALSE]) else series[rows])
      0
    })
  },

  # A whole bootstrap of the first column's mean.
  analysis = function(job, send) {
    first_mean <- function(series) mean(as.matrix(series)[, 1])
    result <- run_tsboot(job, first_mean)
    result$t0 <- first_mean(job$x)
    found <- boot::boot.ci(result, job$level, c("norm", "basic", "perc"))
    limits <- as.double(c(found$normal[2:3], found$basic[4:5], found$percent[4:5]))
    send(estimate = result$t0, replicates = as.vector(result$t), limits = limits)
  },

  fit = function(job, send) do.call(send, fit_model(job)$fit)
)
