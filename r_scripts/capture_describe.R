# One result of tsboot, boot or tsbootstrap as a recording. docs/coming-from-r.md lists the fields.

# The numbers in a series, column by column.
plain_numbers <- function(x) {
  if (is.list(x)) return(as.double(unlist(lapply(unclass(x), plain_numbers), use.names = FALSE)))
  if (is.numeric(x) || is.logical(x)) as.double(unclass(x)) else numeric()
}

# Three numbers by which Python can tell whether it made the same resample: its size, a sum that
# depends on the order, and the scale of that sum.
fingerprint <- function(series) {
  values <- plain_numbers(series)
  values[!is.finite(values)] <- 0
  c(length(values), sum(values * sin(seq_along(values))), sum(abs(values)))
}

standard_function <- function(name) get0(name, asNamespace("stats"), mode = "function")

# `mean` deparses to UseMethod("mean"), which tells a reader nothing.
standard_name <- function(f) {
  common <- c(
    "mean", "median", "sd", "var", "quantile", "min", "max", "sum", "range", "identity", "c"
  )
  Find(function(name) identical(f, standard_function(name)), common)
}

called_names <- function(code) {
  if (!is.call(code)) return(character())
  head <- if (is.name(code[[1L]])) as.character(code[[1L]])
  unique(c(head, unlist(lapply(as.list(code), called_names))))
}

# The user's own functions that `f` calls, directly or not, by name.
helpers_of <- function(f, found = list()) {
  if (is.primitive(f) || isNamespace(environment(f))) return(found)
  for (name in setdiff(called_names(body(f)), names(found))) {
    helper <- get0(name, environment(f), mode = "function")
    if (!is.null(environment(helper)) && !is.null(helper) && !isNamespace(environment(helper))) {
      found[[name]] <- helper
      found <- helpers_of(helper, found)
    }
  }
  found
}

# With its helpers' source, this text is what a recording's key is made from.
full_source <- function(f) {
  name <- standard_name(f)
  if (!is.null(name)) return(name)
  helpers <- helpers_of(f)
  definitions <- sprintf("%s <- %s", names(helpers), vapply(helpers, source_of, ""))
  paste(c(source_of(f), definitions), collapse = "\n\n")
}

# The name by which a call gave one of its arguments, if it was a plain name.
name_given <- function(call, argument) {
  code <- as.list(call)[[argument]]
  if (head_of(code) == "::") code <- code[[3L]]
  if (is.name(code)) as.character(code) else ""
}

# `result` has the fields of a result of boot or tsboot. `extras` holds what those lack: see
# `witnessed` in capture.R.
describe_result <- function(resampler, result, extras) {
  rows <- function(x) json_array(apply(x, 1L, number_array))
  field <- function(name) result[[name]]  # `$` would take "l" for any name that starts so
  data <- result$data
  inventory <- new_inventory(colnames(data), extras$before)
  describe_function <- function(f, argument) {
    number <- inventory$add(f, name_given(result$call, argument))
    json_object(source = json_strings(full_source(f)), `function` = number)
  }
  data_argument <- c(tsboot = "tseries", boot = "data", tsbootstrap = "x")[[resampler]]
  json_object(
    resampler = json_strings(resampler),
    call = json_strings(source_of(result$call, width.cutoff = 100L, nlines = 5L)),
    r_version = json_strings(paste(R.version$major, R.version$minor, sep = ".")),
    data = json_object(
      value = json_value(data),
      name = json_strings(name_given(result$call, data_argument)),
      class = string_array(class(data)),
      columns = or_null(colnames(data), string_array),
      tsp = or_null(attr(data, "tsp"), number_array)
    ),
    statistic = describe_function(result$statistic, "statistic"),
    arguments = json_value(extras$arguments, inventory$add),
    ran_gen = or_null(extras$ran_gen, function(f) describe_function(f, "ran.gen")),
    ran_args = json_value(extras$ran_args, inventory$add),
    functions = inventory$functions(),
    outside = inventory$variables(),
    sim = json_strings(result$sim),
    l = or_null(field("l"), json_numbers),
    endcorr = json_flags(is.null(field("endcorr")) || field("endcorr")),
    n_sim = json_numbers(if (is.null(field("n.sim"))) NROW(data) else field("n.sim")),
    norm = json_flags(is.null(field("norm")) || field("norm")),
    options = json_value(extras$options),
    parallel = json_flags(extras$parallel),
    nested = json_flags(isTRUE(extras$nested)),
    random_seed = number_array(result$seed),
    random_seed_after = or_null(extras$random_seed_after, number_array),
    t0 = or_null(field("t0"), function(t0) number_array(plain_numbers(t0))),
    t = rows(field("t")),
    fingerprints = or_null(extras$fingerprints, rows),
    first_resample = or_null(extras$first_resample, number_array)
  )
}

# The arguments of boot that its call named, beyond those that tsboot has too.
boot_options <- function(result, simple) {
  given <- intersect(c("stype", "strata", "L", "weights"), names(result$call))
  options <- Filter(Negate(is.null), unclass(result)[given])
  if (!is.null(options$strata)) options$strata <- as.integer(as.factor(options$strata))
  c(options, if (simple) list(simple = TRUE), if (!is.null(result$pred.i)) list(m = 1))
}
