# R values as JSON, with base R alone. tsboot_ref/migration/encoding.py reads them back.

json_array <- function(items) paste0("[", paste(items, collapse = ","), "]")

json_fields <- function(x) {
  paste0("{", paste(sprintf("%s:%s", json_strings(names(x)), x), collapse = ","), "}")
}

# A field that is NULL is left out.
json_object <- function(...) {
  fields <- Filter(Negate(is.null), list(...))
  paste0("{", paste0('"', names(fields), '":', unlist(fields), collapse = ","), "}")
}

# 17 digits name a double exactly. JSON has no word for the values that are not finite.
json_numbers <- function(x) {
  x <- as.double(x)
  text <- sprintf("%.17g", x)
  text[is.infinite(x)] <- paste0('"', text[is.infinite(x)], '"')
  text[is.na(x)] <- "null"
  text
}

json_flags <- function(x) ifelse(is.na(x), "null", ifelse(x, "true", "false"))

# Escapes byte by byte, which works in every locale. Text of unknown encoding that is valid
# UTF-8 is taken as such.
json_strings <- function(x) {
  vapply(as.character(x), USE.NAMES = FALSE, FUN.VALUE = "", function(text) {
    if (is.na(text)) return("null")
    if (!validUTF8(text) || Encoding(text) == "latin1") text <- enc2utf8(text)
    bytes <- charToRaw(text)
    pieces <- rawToChar(bytes, multiple = TRUE)
    special <- bytes < 32L | bytes == 34L | bytes == 92L
    pieces[special] <- sprintf("\\u%04x", as.integer(bytes[special]))
    paste0('"', paste(pieces, collapse = ""), '"')
  })
}

or_null <- function(x, encode) if (is.null(x)) "null" else encode(x)
number_array <- function(x) json_array(json_numbers(x))
string_array <- function(x) json_array(json_strings(x))
source_of <- function(x, ...) paste(sub(" +$", "", deparse(x, ...)), collapse = "\n")

# Any value, as an object whose first field says what it is. `number_of` takes a function or a
# formula, and returns its place among the call's functions.
json_value <- function(x, number_of = NULL, depth = 0L, name = "") {
  if (is.null(x)) return("null")
  if (is.environment(x) && depth == 0L && !nzchar(environmentName(x))) {
    x <- as.list(x, sorted = TRUE)
  }
  items <- function() {
    labels <- if (is.null(names(x))) character(length(x)) else names(x)
    # The functions inside a fitted model are its package's business.
    inner <- if (!is.object(x)) number_of
    parts <- unclass(x)
    part_text <- function(i) json_value(parts[[i]], inner, depth + 1L, labels[i])
    json_array(vapply(seq_along(parts), part_text, ""))
  }
  described <- function(...) {
    axes <- if (is.array(x)) dimnames(x)
    is_dated <- inherits(x, "zoo")
    json_object(
      ..., names = if (!is_dated) or_null(names(x), string_array) else "null",
      dimnames = if (length(axes)) json_array(vapply(axes, or_null, "", string_array)),
      class = if (is.object(x)) string_array(class(x)),
      tsp = if (!is.null(attr(x, "tsp"))) number_array(attr(x, "tsp")),
      times = if (is_dated) number_array(zoo::index(x)),
      levels = if (is.factor(x)) string_array(levels(x)),
      logical = if (is.logical(x)) "true"
    )
  }
  shape <- function() or_null(dim(x), number_array)
  if (is.data.frame(x)) {
    described(frame = items())
  } else if (is.logical(x) && length(x) == 1L && !is.na(x)) {
    json_object(flag = json_flags(x))
  } else if (is.numeric(x) || is.logical(x)) {
    described(numbers = number_array(unclass(x)), dim = shape())
  } else if (inherits(x, c("Date", "POSIXt"))) {
    described(text = string_array(x), since_1970 = number_array(x))
  } else if (is.character(x) || is.factor(x)) {
    described(text = string_array(x), dim = shape())
  } else if (is.list(x) && depth < 8L) {
    described(list = items())
  } else {
    is_code <- !is.null(number_of) && (is.function(x) || inherits(x, "formula"))
    number <- if (is_code) number_of(x, name)
    json_object(source = json_strings(source_of(x, nlines = 200L)), `function` = number)
  }
}

# A killed process leaves no half-written draft.
write_json <- function(text, stem) {
  writeBin(charToRaw(text), paste0(stem, ".part"))
  file.rename(paste0(stem, ".part"), paste0(stem, ".json"))
}
