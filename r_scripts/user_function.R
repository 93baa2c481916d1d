# The tasks that call a user's function, whatever its parameters. Python decides what each one gets.

# The function, read from its file once.
samplers <- new.env()
load_sampler <- function(job) {
  key <- paste(job$file, file.mtime(job$file))
  if (is.null(samplers[[key]])) {
    scope <- new.env(parent = globalenv())
    source(job$file, local = scope, chdir = TRUE)
    samplers[[key]] <- scope
  }
  found <- get0(job$name, samplers[[key]], mode = "function", inherits = FALSE)
  if (is.null(found)) stop("the file defines no function called ", job$name)
  found
}

# Any value as numbers. The first says what follows: 0 an array's dimensions and values, 1 a list's
# items, 2 a list's names and items, 3 text, 4 TRUE or FALSE, and 5 nothing.
as_numbers <- function(value, depth = 0) {
  if (is.data.frame(value)) value <- as.matrix(value[vapply(value, is.numeric, NA)])
  if (is.numeric(value)) {
    shape <- if (is.null(dim(value))) length(value) else dim(value)
    return(c(0, length(shape), shape, as.double(unclass(value))))
  }
  if (is.list(value) && depth < 5) {
    value <- unclass(value)
    items <- c(as.list(names(value)), value)
    parts <- unlist(lapply(items, as_numbers, depth + 1), use.names = FALSE)
    return(c(if (is.null(names(value))) 1 else 2, length(value), parts))
  }
  if (is.character(value) && length(value) > 0) {
    bytes <- as.double(charToRaw(enc2utf8(value[1])))
    return(c(3, length(bytes), bytes))
  }
  if (isTRUE(value) || isFALSE(value)) c(4, value) else 5
}

# The argument of this kind. `record` takes note of what the statistic is given.
make_argument <- function(kind, value, x, record) {
  switch(kind,
    "a vector" = as.vector(x),
    "a matrix" = as.matrix(x),
    "a ts" = stats::ts(x),
    "a data frame" = as.data.frame(x),
    "its length" = NROW(x),
    recorder = function(data, indices, ...) {
      if (is.data.frame(data)) data <- as.matrix(data)
      if (!missing(indices) && is.numeric(indices) && length(indices) > 1) data <- take_rows(data, indices)
      record(data)
      mean(data)
    },
    mean = , median = , var = , sd = {
      statistic <- get(kind, asNamespace("stats"))
      function(data, indices, ...) statistic(as.vector(if (missing(indices)) data else data[indices]))
    },
    logical = as.logical(value),
    null = NULL,
    value
  )
}

tasks$load_sampler <- function(job, send) load_sampler(job)

# For each parameter: its name, whether it lacks a default, and the default if that is a constant.
tasks$parameters <- function(job, send) {
  declared <- as.list(formals(args(load_sampler(job))))
  send(as_numbers(lapply(seq_along(declared), function(at) {
    required <- is.name(declared[[at]]) && !nzchar(as.character(declared[[at]]))
    default <- if (required) NULL else declared[[at]]
    list(names(declared)[at], required, if (is.language(default)) NA_real_ else default)
  })))
}

# For each of `times` calls: what it returned, then the list of what its statistic was given.
tasks$call <- function(job, send) {
  sampler <- load_sampler(job)
  if (NCOL(job$x) > 1) { # code for one series may grow without end on a table
    limit <- mem.maxVSize()
    mem.maxVSize(min(limit, 4096))
    on.exit(mem.maxVSize(limit))
  }
  set.seed(job$seed) # the file may have drawn numbers, or set a seed, while it loaded
  field <- function(what) lapply(seq_len(job$arguments), function(at) job[[paste0(what, at)]])
  kinds <- field("kind")
  values <- field("value")
  seeded <- which(unlist(kinds) == "seed")
  # Drawn first, since a function that sets its seed would steer the choice of the next.
  seeds <- if (length(seeded)) sample.int(2^31 - 2^24, job$times)
  recorded <- list()
  record <- function(data) recorded[[length(recorded) + 1]] <<- data
  arguments <- Map(make_argument, kinds, values, list(job$x), list(record))
  names(arguments) <- if (job$by_name) unlist(field("name"))
  for (turn in seq_len(job$times)) {
    recorded <- list()
    if (length(seeded)) arguments[seeded] <- seeds[turn]
    returned <- do.call(sampler, arguments)
    send(c(as_numbers(returned), as_numbers(recorded)))
  }
}
