# Records every call of boot::tsboot in this R process, and in those that it starts.
#
# R runs the file that R_TESTS names as it starts, before any profile, so the user's script runs
# as under plain Rscript:
#
#   R_TESTS=/path/to/capture.R TSBOOT_REF_DRAFTS=/some/folder Rscript analysis.R
#
# Nothing here is visible to the script, and nothing that the script defines is visible here.

local(envir = new.env(parent = baseenv()), {
  here <- dirname(Sys.getenv("R_TESTS"))
  for (part in c("capture_json.R", "capture_describe.R")) {
    sys.source(file.path(here, part), environment())
  }
  drafts <- Sys.getenv("TSBOOT_REF_DRAFTS")
  calls_begun <- 0L

  # Stands in for the statistic, and notes each series that it is given. The series stays a
  # promise until the statistic needs it: a generator must draw when it would have drawn.
  watching <- function(statistic, watch) {
    force(statistic)
    noted <- function(series, turn) {
      force(series)
      watch$seen[[turn]] <- fingerprint(series)
      if (turn <= 2L) watch$first[turn] <- list(series)
      series
    }
    function(.tsboot_ref_series, ...) {
      turn <- watch$turns <- watch$turns + 1L
      statistic(noted(.tsboot_ref_series, turn), ...)
    }
  }

  begin <- function(frame) {
    calls_begun <<- calls_begun + 1L
    watch <- list2env(list(
      statistic = eval(quote(statistic), frame), seen = list(), first = list(), turns = 0L,
      name = sprintf("%020.0f-%d-%09d", 1e6 * unclass(Sys.time()), Sys.getpid(), calls_begun)
    ))
    if (is.function(watch$statistic)) frame$statistic <- watching(watch$statistic, watch)
    watch
  }

  # What only the running call knows: tsboot's result leaves it out.
  witnessed <- function(result, watch, frame) {
    turns <- seq_len(result$R) + !is.null(result$t0)
    seen <- watch$seen[turns]
    complete <- all(lengths(seen) > 0L)  # not so when other processes did the work
    list(
      arguments = tryCatch(eval(quote(list(...)), frame), error = function(e) list()),
      ran_gen = if (!eval(quote(missing(ran.gen)), frame)) frame$ran.gen,
      ran_args = result$ran.args,
      parallel = !identical(frame$parallel, "no") && isTRUE(frame$ncpus > 1),
      fingerprints = if (complete) do.call(rbind, seen),
      first_resample = if (complete) plain_numbers(watch$first[[turns[1L]]])
    )
  }

  finish <- function(result, watch, frame) {
    if (is.function(watch$statistic)) result$statistic <- frame$statistic <- watch$statistic
    rm(".watch", ".result", envir = frame)
    after <- get(".Random.seed", globalenv())
    # Reading an argument that tsboot never used may draw; the script must not notice.
    on.exit(assign(".Random.seed", after, globalenv()))
    tryCatch(
      suppressWarnings({
        extras <- c(witnessed(result, watch, frame), list(random_seed_after = after))
        write_json(describe_result(result, extras), file.path(drafts, watch$name))
      }),
      error = function(e) {
        cat("warning: a tsboot call was not recorded:", conditionMessage(e), "\n", file = stderr())
      }
    )
    result
  }

  # The body is extended rather than wrapped, so that match.call() and missing() answer as ever.
  # Changing it inside the namespace, before it is attached, reaches every way of calling it.
  instrument <- function(...) {
    boot <- asNamespace("boot")
    tsboot <- boot$tsboot
    body(tsboot) <- bquote({
      .watch <- .(begin)(environment())
      .result <- .(body(tsboot))
      .(finish)(.result, .watch, environment())
    })
    unlockBinding("tsboot", boot)
    assign("tsboot", tsboot, boot)
    lockBinding("tsboot", boot)
  }
  setHook(packageEvent("boot", "onLoad"), instrument)
})
