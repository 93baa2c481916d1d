# Records every call of tsboot, boot and tsbootstrap in this R process and in those that it
# starts, and notes the other resamplers that are called.
#
# R runs the file that R_TESTS names as it starts, before any profile, so the user's script runs
# as under plain Rscript:
#
#   R_TESTS=/path/to/capture.R TSBOOT_REF_DRAFTS=/some/folder Rscript analysis.R
#
# Nothing here is visible to the script, and nothing that the script defines is visible here.

local(envir = new.env(parent = baseenv()), {
  here <- dirname(Sys.getenv("R_TESTS"))
  for (part in c("capture_json.R", "capture_describe.R", "capture_functions.R")) {
    sys.source(file.path(here, part), environment())
  }
  drafts <- Sys.getenv("TSBOOT_REF_DRAFTS")
  calls_begun <- 0L

  # Stands in for the statistic, and notes each series that it is given. The series stays a
  # promise until the statistic needs it: a generator must draw when it would have drawn.
  watching <- function(statistic, watch, gets_positions) {
    force(statistic)
    noted <- function(series, turn) {
      force(series)
      watch$seen[[turn]] <- fingerprint(series)
      if (turn <= 2L) watch$first[turn] <- list(series)
      series
    }
    if (gets_positions) return(function(.tsboot_ref_data, .tsboot_ref_series, ...) {
      turn <- watch$turns <- watch$turns + 1L
      statistic(.tsboot_ref_data, noted(.tsboot_ref_series, turn), ...)
    })
    function(.tsboot_ref_series, ...) {
      turn <- watch$turns <- watch$turns + 1L
      statistic(noted(.tsboot_ref_series, turn), ...)
    }
  }

  begin <- function(resampler, frame) {
    calls_begun <<- calls_begun + 1L
    given <- function(name) eval(as.name(name), frame)
    watch <- list2env(list(
      resampler = resampler, statistic = given("statistic"),
      seen = list(), first = list(), turns = 0L,
      name = sprintf("%020.0f-%d-%09d", 1e6 * unclass(Sys.time()), Sys.getpid(), calls_begun),
      nested = any(vapply(sys.frames(), function(outer) isTRUE(outer$.watch$turns > 0L), NA))
    ))
    if (resampler == "tsbootstrap") {  # its result keeps neither its arguments nor the seed
      watch$given <- sapply(c("type", "x", "nb", "m", "b"), given, simplify = FALSE)
      if (!exists(".Random.seed", globalenv())) stats::runif(1L)
      watch$seed <- get(".Random.seed", globalenv())
    } else if (!eval(quote(missing(ran.gen)), frame)) {
      watch$ran_gen <- given("ran.gen")
    }
    watch$has_cluster <- resampler != "tsbootstrap" && !eval(quote(missing(cl)), frame)
    watch$before <- changing_variables(list(watch$statistic, watch$ran_gen))
    gets_positions <- resampler == "boot" && !identical(given("sim"), "parametric")
    if (is.function(watch$statistic)) {
      frame$statistic <- watching(watch$statistic, watch, gets_positions)
    }
    watch
  }

  # A result of tsbootstrap, in the shape of one of tsboot. With no statistic it is the resamples.
  like_tsboot <- function(result, watch, frame) {
    given <- watch$given
    has_statistic <- !is.null(watch$statistic)
    list(
      t0 = if (has_statistic) result$orig.statistic,
      t = if (has_statistic) frame$stat else t(matrix(result, NROW(given$x))),
      statistic = if (has_statistic) watch$statistic else identity,
      data = given$x, seed = watch$seed, call = frame$call, l = given$b,
      sim = if (frame$type == 0) "stationary" else "block"
    )
  }

  # What only the running call knows: its result leaves it out.
  witnessed <- function(result, watch, frame) {
    turns <- seq_len(nrow(result[["t"]])) + !is.null(result$t0)
    seen <- watch$seen[turns]
    complete <- all(lengths(seen) > 0L)  # not so when other processes did the work
    parallel <- !identical(frame$parallel, "no") && isTRUE(frame$ncpus > 1)
    workers <- list(parallel = frame$parallel, ncpus = frame$ncpus)
    if (parallel && watch$has_cluster) workers$cl <- TRUE
    list(
      arguments = tryCatch(eval(quote(list(...)), frame), error = function(e) list()),
      ran_gen = watch$ran_gen,
      ran_args = result[[if (watch$resampler == "boot") "mle" else "ran.args"]],
      options = c(if (parallel) workers, switch(watch$resampler,
        boot = boot_options(result, frame$simple),
        tsbootstrap = list(m = watch$given$m)
      )),
      parallel = parallel, nested = watch$nested, before = watch$before,
      fingerprints = if (complete) do.call(rbind, seen),
      first_resample = if (complete) plain_numbers(watch$first[[turns[1L]]])
    )
  }

  finish <- function(result, watch, frame) {
    force(result)
    is_tseries <- watch$resampler == "tsbootstrap"
    if (is.function(watch$statistic)) {
      frame$statistic <- watch$statistic
      if (!is_tseries) result$statistic <- watch$statistic
    }
    rm(".watch", ".result", envir = frame)
    after <- get(".Random.seed", globalenv())
    # Reading an argument that was never used may draw; the script must not notice.
    on.exit(assign(".Random.seed", after, globalenv()))
    tryCatch(
      suppressWarnings({
        whole <- if (is_tseries) like_tsboot(result, watch, frame) else result
        extras <- c(witnessed(whole, watch, frame), list(random_seed_after = after))
        write_json(describe_result(watch$resampler, whole, extras), file.path(drafts, watch$name))
      }),
      error = function(e) {
        problem <- paste("warning: a", watch$resampler, "call was not recorded:")
        cat(problem, conditionMessage(e), "\n", file = stderr())
      }
    )
    result
  }

  # A body is extended rather than wrapped, so that match.call() and missing() answer as ever.
  # Changing it inside the namespace, before it is attached, reaches every way of calling it.
  extend_on_load <- function(package, name, extended) {
    force(name)
    force(extended)
    setHook(packageEvent(package, "onLoad"), function(package, ...) {
      home <- asNamespace(package)
      f <- home[[name]]
      if (!is.function(f)) return()
      body(f) <- extended(body(f), package, name)
      unlockBinding(name, home)
      assign(name, f, home)
      lockBinding(name, home)
    })
  }

  recording <- function(body, package, name) {
    # Each of its returns is the last thing that it does, and would skip the recording.
    if (name == "tsbootstrap") body <- do.call(substitute, list(body, list(return = quote(`(`))))
    bquote({
      .watch <- .(begin)(.(name), environment())
      .result <- .(body)
      .(finish)(.result, .watch, environment())
    })
  }

  noting <- function(body, package, name) {
    bquote({
      .(file.create)(.(file.path(drafts, paste0(package, "-", name, ".seen"))))
      .(body)
    })
  }

  extend_on_load("boot", "tsboot", recording)
  extend_on_load("boot", "boot", recording)
  extend_on_load("tseries", "tsbootstrap", recording)
  for (other in strsplit(strsplit(Sys.getenv("TSBOOT_REF_OTHERS"), " ")[[1L]], "::")) {
    extend_on_load(other[1L], other[2L], noting)
  }
})
