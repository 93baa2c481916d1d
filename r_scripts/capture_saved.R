# Records the results of tsboot and boot in an .rds or .RData file, at any depth of nested lists.
#
#   TSBOOT_REF_SAVED=results.rds TSBOOT_REF_DRAFTS=/some/folder Rscript capture_saved.R folder
#
# where `folder` holds this file. No saved function is called.

local(envir = new.env(parent = baseenv()), {
  for (part in c("capture_json.R", "capture_describe.R", "capture_functions.R")) {
    sys.source(file.path(commandArgs(trailingOnly = TRUE)[1L], part), environment())
  }

  # A saved function finds its helpers in the global environment, so a workspace is loaded there.
  saved_objects <- function(path) {
    tryCatch(
      list(suppressWarnings(readRDS(path))),
      error = function(e) mget(suppressWarnings(load(path, globalenv())), globalenv())
    )
  }

  resampler_of <- function(result) {
    if ("n.sim" %in% names(result)) return("tsboot")
    is_boot <- identical(attr(result, "boot_type"), "boot") || head_of(result$call) == "boot"
    if (is_boot) "boot" else ""
  }

  results_in <- function(x) {
    if (!is.list(x)) return(list())
    if (inherits(x, "boot") && nzchar(resampler_of(x))) return(list(x))
    do.call(c, lapply(unname(unclass(x)), results_in))
  }

  is_literal <- function(code) {
    if (!is.call(code)) return(is.atomic(code))
    is.name(code[[1L]]) && as.character(code[[1L]]) %in% c("c", "-", ":", "/", "(") &&
      all(vapply(as.list(code)[-1L], is_literal, NA))
  }

  # A result keeps the statistic's further arguments only as code in its call.
  constant <- function(code) {
    if (identical(code, quote(T)) || identical(code, quote(F))) return(identical(code, quote(T)))
    if (is_literal(code)) eval(code, baseenv()) else code
  }

  recovered <- function(result) {
    given <- as.list(result$call)[-1L]
    generates <- !is.null(given[["ran.gen"]])
    is_boot <- resampler_of(result) == "boot"
    own <- names(formals(if (is_boot) boot::boot else boot::tsboot))
    list(
      arguments = lapply(given[!names(given) %in% own], constant),
      options = if (is_boot) boot_options(result, isTRUE(constant(given[["simple"]]))),
      ran_gen = if (generates) result[["ran.gen"]],
      ran_args = result[[if (is_boot) "mle" else "ran.args"]],
      parallel = !is.null(given[["parallel"]]) && !identical(given[["parallel"]], "no")
    )
  }

  results <- results_in(saved_objects(Sys.getenv("TSBOOT_REF_SAVED")))
  for (i in seq_along(results)) {
    stem <- file.path(Sys.getenv("TSBOOT_REF_DRAFTS"), sprintf("%09d", i))
    result <- results[[i]]
    write_json(describe_result(resampler_of(result), result, recovered(result)), stem)
  }
})
