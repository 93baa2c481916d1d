# R values as JSON, with base R alone. tsboot_ref/migration/encoding.py reads them back.

json_array <- function(items) paste0("[", paste(items, collapse = ","), "]")

json_object <- function(...) {
  fields <- list(...)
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

# Any value, as an object whose first field says what it is. What is not data becomes source text.
json_value <- function(x, depth = 0L) {
  if (is.null(x)) return("null")
  labels <- function() or_null(names(x), string_array)
  items <- function() json_array(vapply(unclass(x), json_value, "", depth + 1L))
  if (is.data.frame(x)) {
    json_object(frame = items(), names = labels())
  } else if (is.logical(x) && length(x) == 1L && !is.na(x)) {
    json_object(flag = json_flags(x))
  } else if (is.numeric(x) || is.logical(x)) {
    json_object(numbers = number_array(unclass(x)), dim = or_null(dim(x), number_array))
  } else if (is.character(x) || is.factor(x) || inherits(x, c("Date", "POSIXt"))) {
    json_object(text = string_array(x))
  } else if (is.list(x) && depth < 8L) {
    json_object(list = items(), names = labels())
  } else {
    json_object(source = json_strings(source_of(x, nlines = 200L)))
  }
}

# A killed process leaves no half-written draft.
write_json <- function(text, stem) {
  writeBin(charToRaw(text), paste0(stem, ".part"))
  file.rename(paste0(stem, ".part"), paste0(stem, ".json"))
}
