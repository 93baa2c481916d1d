# A call's functions, with every helper and outside variable that they reach.

ASSIGNMENTS <- c("<-", "=")
FUNCTIONALS <- c(
  "apply", "lapply", "sapply", "vapply", "mapply", "tapply", "outer", "sweep", "aggregate", "Map",
  "Reduce", "Filter", "do.call", "match.fun", "rollapply", "rollapplyr"
)

head_of <- function(code) if (is.call(code) && is.name(code[[1L]])) as.character(code[[1L]]) else ""
arguments_of <- function(code) as.list(code)[-1L]

calls_in <- function(code) {
  if (!is.call(code) && !is.pairlist(code)) return(list())
  c(if (is.call(code)) list(code), unlist(lapply(unname(as.list(code)), calls_in), FALSE))
}

# The variable that an assignment changes: x, for names(x)[2] <- value.
target_of <- function(code) if (is.call(code)) target_of(code[[2L]]) else as.character(code)

targets_in <- function(code, operators) {
  assignments <- Filter(function(call) head_of(call) %in% operators, calls_in(code))
  unique(vapply(assignments, function(call) target_of(call[[2L]]), ""))
}

# The names that `code` may read, and those that it may call, before it has given them a value.
# In a formula or `with`, a name among `columns` is taken for a column.
outside_names <- function(code, columns) {
  read <- called <- character()
  everywhere <- character()  # an inner function runs later, so it sees all of its owner's variables

  in_turn <- function(parts, bound) {
    for (i in seq_along(parts)) bound <- visit(parts[[i]], bound)
    bound
  }

  visit <- function(code, bound) {
    if (is.name(code) && nzchar(code)) read <<- union(read, setdiff(as.character(code), bound))
    if (!is.call(code)) return(bound)
    head <- head_of(code)
    parts <- arguments_of(code)
    if (head %in% c("::", ":::")) return(bound)
    if (head == "get" && is.character(parts[[1L]])) return(visit(as.name(parts[[1L]]), bound))
    if (head %in% c("$", "@")) return(visit(parts[[1L]], bound))
    if (head == "function") {
      around <- everywhere
      everywhere <<- c(around, targets_in(parts[[2L]], ASSIGNMENTS))
      own <- c(bound, around, names(parts[[1L]]))
      in_turn(parts[[1L]], c(own, everywhere))
      visit(parts[[2L]], own)
      everywhere <<- around
      return(bound)
    }
    if (head %in% ASSIGNMENTS) {
      bound <- visit(parts[[2L]], bound)
      if (is.call(parts[[1L]])) visit(parts[[1L]], bound)
      return(c(bound, target_of(parts[[1L]])))
    }
    if (head == "for") {
      return(visit(parts[[3L]], c(visit(parts[[2L]], bound), target_of(parts[[1L]]))))
    }
    if (head == "if") {
      bound <- visit(parts[[1L]], bound)
      after <- lapply(parts[-1L], visit, bound)
      return(if (length(after) == 2L) intersect(after[[1L]], after[[2L]]) else bound)
    }
    if (!nzchar(head)) visit(code[[1L]], bound)
    # R skips a variable that is no function, so a call of `mean` may outlive `mean <- mean(x)`.
    called <<- union(called, if (head %in% bound) paste0("bound ", head) else head)
    if (head %in% FUNCTIONALS) called <<- union(called, unlist(Filter(is.character, parts)))
    has_formula <- any(vapply(parts, head_of, "") == "~")
    has_data <- "data" %in% names(parts) || length(parts) - sum(nzchar(names(parts))) > 1L
    if (has_formula && has_data || head %in% c("with", "subset", "transform")) {
      in_turn(parts, c(bound, columns))
      return(in_turn(Filter(is.name, parts[names(parts) %in% "data"]), bound))
    }
    in_turn(parts, bound)
  }

  visit(code, if (head_of(code) == "~") columns else character())
  shadowed <- startsWith(called, "bound ")
  called_anyway <- substring(called[shadowed], 7L)
  list(read = read, called = setdiff(called[!shadowed], ""), shadowed = called_anyway)
}

# Code as nested arrays: a name is a string, and a call is [function, arguments, their names].
# The arguments of `function` are its defaults and then its body.
json_tree <- function(code) {
  if (is.name(code)) return(json_strings(code))
  if (is.call(code)) {
    parts <- arguments_of(code)
    if (head_of(code) == "function") parts <- c(as.list(parts[[1L]]), parts[2L])
    labels <- if (is.null(names(parts))) character(length(parts)) else names(parts)
    trees <- vapply(parts, json_tree, "")
    return(json_array(c(json_tree(code[[1L]]), json_array(trees), string_array(labels))))
  }
  if (is.null(code)) return(json_object(constant = '"NULL"'))
  if (!is.atomic(code) || length(code) != 1L) return("null")
  if (is.na(code) || is.infinite(code)) {
    return(json_object(constant = json_strings(if (is.na(code)) "NA" else format(code))))
  }
  if (is.character(code)) return(json_object(text = json_strings(code)))
  if (is.complex(code)) return(json_object(imaginary = json_numbers(Im(code))))
  if (is.logical(code)) json_flags(code) else json_numbers(code)
}

# The package that defines `f`, or NULL if the user does.
package_of <- function(f) {
  if (is.primitive(f)) return("base")
  if (isS4(f) && !is.null(attr(f, "generic"))) return(attr(attr(f, "generic"), "package"))
  if (isNamespace(environment(f))) unname(getNamespaceName(environment(f)))
}

# What the package calls `f`, which the script may know by another name.
name_in_package <- function(f, package, known_as) {
  if (isS4(f)) return(known_as)
  home <- asNamespace(package)
  same <- function(name) identical(f, get0(name, home, inherits = FALSE))
  if (nzchar(known_as) && same(known_as)) return(known_as)
  c(Find(same, c(standard_name(f), getNamespaceExports(home))), known_as)[1L]
}

home_of <- function(name, envir) {
  while (!identical(envir, emptyenv()) && !exists(name, envir, inherits = FALSE)) {
    envir <- parent.env(envir)
  }
  envir
}

# The variables that `<<-` in these functions will change, as they are now.
changing_variables <- function(functions) {
  functions <- Filter(function(f) is.function(f) && is.null(package_of(f)), functions)
  functions <- c(functions, unlist(lapply(functions, helpers_of)))
  unlist(recursive = FALSE, lapply(functions, function(f) {
    lapply(targets_in(body(f), "<<-"), function(name) {
      home <- home_of(name, environment(f))
      list(name = name, home = home, value = get0(name, home))
    })
  }))
}

# Numbers each function and outside variable from 0, and describes it once.
new_inventory <- function(columns, before = list()) {
  functions <- variables <- list()
  function_texts <- variable_texts <- character()
  attempt <- function(value) tryCatch(list(value), error = function(e) NULL)

  add_variable <- function(name, home, value) {
    is_this <- function(known) known$name == name && identical(known$home, home)
    place <- Position(is_this, variables)
    if (is.na(place)) {
      place <- length(variables) + 1L
      variables[[place]] <<- list(name = name, home = home)
      earlier <- Find(is_this, before)
      text <- json_value(if (is.null(earlier)) value else earlier$value, add_function)
      variable_texts[place] <<- json_object(name = json_strings(name), value = text)
    }
    place - 1L
  }

  describe_own <- function(f, name) {
    envir <- environment(f)
    is_formula <- !is.function(f)
    code <- if (is_formula) as.call(as.list(unclass(f))) else call("function", formals(f), body(f))
    frames <- Filter(function(call) head_of(call) == "data.frame", calls_in(code))
    found <- outside_names(code, c(columns, unlist(lapply(frames, names))))
    values <- helpers <- integer()
    note <- function(name, home, value) {
      if (is.function(value)) helpers[name] <<- add_function(value, name)
      else values[name] <<- add_variable(name, home, value)
    }
    for (used in setdiff(found$read, "...")) {
      home <- home_of(used, envir)
      is_constant <- used %in% c("T", "F", "pi") && environmentName(home) == "base"
      if (!is_constant && length(value <- attempt(get(used, home)))) note(used, home, value[[1L]])
    }
    dots <- if ("..." %in% found$read) attempt(eval(quote(list(...)), envir))[[1L]]
    for (i in seq_along(dots)) note(paste0("..", i), envir, dots[[i]])
    for (used in c(found$called, found$shadowed)) {
      helper <- attempt(get(used, envir, mode = "function"))[[1L]]
      if (!is.null(helper) && (used %in% found$called || !is.null(package_of(helper)))) {
        helpers[used] <- add_function(helper, used)
      }
    }
    json_object(
      name = json_strings(name), source = json_strings(source_of(f)), tree = json_tree(code),
      functions = json_fields(helpers), variables = json_fields(values),
      dots = string_array(if (is.null(names(dots))) character(length(dots)) else names(dots))
    )
  }

  # A formula is code too, and is described as a function is.
  add_function <- function(f, name = "") {
    place <- Position(function(known) identical(known, f), functions)
    if (is.na(place)) {
      place <- length(functions) + 1L
      functions[[place]] <<- f
      package <- if (is.function(f)) package_of(f)
      text <- if (is.null(package)) describe_own(f, name) else json_object(
        name = json_strings(name_in_package(f, package, name)), package = json_strings(package)
      )
      function_texts[place] <<- text
    }
    place - 1L
  }

  list(
    add = add_function,
    functions = function() json_array(function_texts),
    variables = function() json_array(variable_texts)
  )
}
