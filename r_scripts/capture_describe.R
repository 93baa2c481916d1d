# One result of tsboot as a recording. docs/coming-from-r.md lists the fields.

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

# Code as nested arrays: a call is [function, arguments, their names].
json_tree <- function(code) {
  if (is.name(code)) return(json_strings(code))
  if (is.logical(code) && length(code) == 1L) return(json_flags(code))
  if (is.numeric(code) && length(code) == 1L && is.finite(code)) return(json_numbers(code))
  if (!is.call(code) && !is.pairlist(code)) return("null")
  parts <- as.list(code)
  head <- if (is.call(code)) json_tree(parts[[1L]]) else json_strings("function")
  if (is.call(code)) parts <- parts[-1L]
  labels <- if (is.null(names(parts))) character(length(parts)) else names(parts)
  json_array(c(head, json_array(vapply(parts, json_tree, "")), string_array(labels)))
}

# Whether every function that `f` calls is the one that base R gives that name.
only_standard_calls <- function(f) {
  unmasked <- function(name) {
    found <- get0(name, environment(f), mode = "function")
    home <- if (!is.null(found)) environment(found)
    is.primitive(found) && identical(found, get0(name, baseenv())) ||
      !is.null(home) && environmentName(home) %in% c("base", "stats") &&
        identical(found, get0(name, home, inherits = FALSE))
  }
  all(vapply(called_names(body(f)), unmasked, NA))
}

describe_function <- function(f) {
  name <- standard_name(f)
  if (!is.null(name)) return(json_object(source = json_strings(name), body = json_strings(name)))
  helpers <- helpers_of(f)
  definitions <- sprintf("%s <- %s", names(helpers), vapply(helpers, source_of, ""))
  readable <- !is.primitive(f) && only_standard_calls(f)
  json_object(
    source = json_strings(paste(c(source_of(f), definitions), collapse = "\n\n")),
    parameters = if (readable) json_tree(formals(f)) else "null",
    body = if (readable) json_tree(body(f)) else "null"
  )
}

describe_data <- function(x) {
  json_object(
    value = json_value(x),
    class = string_array(class(x)),
    columns = or_null(colnames(x), string_array),
    tsp = or_null(attr(x, "tsp"), number_array)
  )
}

# `extras` holds what the result itself does not: see `witnessed` in capture.R.
describe_result <- function(result, extras) {
  rows <- function(x) json_array(apply(x, 1L, number_array))
  field <- function(name) result[[name]]  # `$` would take "l" for any name that starts so
  json_object(
    call = json_strings(source_of(result$call, width.cutoff = 100L, nlines = 5L)),
    r_version = json_strings(paste(R.version$major, R.version$minor, sep = ".")),
    data = describe_data(result$data),
    statistic = describe_function(result$statistic),
    arguments = json_value(extras$arguments),
    ran_gen = or_null(extras$ran_gen, describe_function),
    ran_args = json_value(extras$ran_args),
    sim = json_strings(result$sim),
    l = or_null(field("l"), json_numbers),
    endcorr = json_flags(is.null(field("endcorr")) || field("endcorr")),
    n_sim = json_numbers(result$n.sim),
    norm = json_flags(is.null(field("norm")) || field("norm")),
    parallel = json_flags(extras$parallel),
    random_seed = number_array(result$seed),
    random_seed_after = or_null(extras$random_seed_after, number_array),
    t0 = or_null(field("t0"), function(t0) number_array(plain_numbers(t0))),
    t = rows(field("t")),
    fingerprints = or_null(extras$fingerprints, rows),
    first_resample = or_null(extras$first_resample, number_array)
  )
}
