# Records the tsboot results in an .rds or .RData file, at any depth of nested lists.
#
#   TSBOOT_REF_SAVED=results.rds TSBOOT_REF_DRAFTS=/some/folder Rscript capture_saved.R folder
#
# where `folder` holds this file. No saved function is called.

local(envir = new.env(parent = baseenv()), {
  for (part in c("capture_json.R", "capture_describe.R")) {
    sys.source(file.path(commandArgs(trailingOnly = TRUE)[1L], part), environment())
  }

  # A saved function finds its helpers in the global environment, so a workspace is loaded there.
  saved_objects <- function(path) {
    tryCatch(
      list(suppressWarnings(readRDS(path))),
      error = function(e) mget(suppressWarnings(load(path, globalenv())), globalenv())
    )
  }

  results_in <- function(x) {
    if (!is.list(x)) return(list())
    if (inherits(x, "boot") && "n.sim" %in% names(x)) return(list(x))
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
    list(
      arguments = lapply(given[!names(given) %in% names(formals(boot::tsboot))], constant),
      ran_gen = if (generates) result[["ran.gen"]],
      ran_args = result[["ran.args"]],
      parallel = !is.null(given[["parallel"]]) && !identical(given[["parallel"]], "no")
    )
  }

  results <- results_in(saved_objects(Sys.getenv("TSBOOT_REF_SAVED")))
  for (i in seq_along(results)) {
    stem <- file.path(Sys.getenv("TSBOOT_REF_DRAFTS"), sprintf("%09d", i))
    write_json(describe_result(results[[i]], recovered(results[[i]])), stem)
  }
})
