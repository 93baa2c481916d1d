# Runs the R code of an .Rmd or .qmd file in order, as knitting would, and makes no document.
#
#   TSBOOT_REF_DOCUMENT=paper.Rmd Rscript capture_document.R
#
# It needs neither knitr nor pandoc.

local(envir = new.env(parent = baseenv()), {
  FENCE <- "^([\t >]*)(```+)\\s*\\{([A-Za-z0-9_]+)[ ,]*(.*)\\}\\s*$"
  INLINE <- "(?<!`)`(r|\\{r\\}) [^`]+`"
  has_knitr <- nzchar(system.file(package = "knitr"))
  in_script <- function(code) eval(code, globalenv())
  defaults <- list(eval = TRUE, error = FALSE)

  # Without knitr, its settings are kept here, and its tables are printed as they are.
  without_knitr <- function(code) {
    if (!is.call(code)) return(code)
    if (identical(code[[1L]], quote(knitr::kable)) || identical(code[[1L]], quote(kable))) {
      return(code[[2L]])
    }
    is_loading <- is.name(code[[1L]]) && as.character(code[[1L]]) %in% c("library", "require")
    words <- c(all.names(code[[1L]]), if (is_loading) as.character(code))
    if (any(c("knitr", "opts_chunk") %in% words)) return(quote(invisible()))
    for (i in seq_along(code)) if (is.call(code[[i]])) code[[i]] <- without_knitr(code[[i]])
    code
  }

  run <- function(text, goes_on = FALSE, prints = TRUE) {
    for (code in parse(text = text, keep.source = FALSE)) {
      if (is.call(code) && "opts_chunk" %in% all.names(code[[1L]])) {
        given <- as.list(code)[intersect(names(code), names(defaults))]
        defaults[names(given)] <<- lapply(given, in_script)
      }
      step <- function() {
        result <- withVisible(in_script(if (has_knitr) code else without_knitr(code)))
        if (result$visible && prints) print(result$value)
      }
      if (goes_on) try(step()) else step()
    }
  }

  yaml_value <- function(text) {
    text <- trimws(sub("\\s+#.*", "", text))
    if (grepl("^!(r|expr) ", text)) {
      return(in_script(str2lang(sub("^!\\w+ +'?(.*?)'?$", "\\1", text, perl = TRUE))))
    }
    if (grepl("^([\"']).*\\1$", text)) return(substr(text, 2L, nchar(text) - 1L))
    if (grepl("^\\[.*\\]$", text)) {
      return(unlist(lapply(strsplit(gsub("^.|.$", "", text), ",")[[1L]], yaml_value)))
    }
    if (tolower(text) %in% c("true", "yes", "false", "no")) {
      return(tolower(text) %in% c("true", "yes"))
    }
    utils::type.convert(text, as.is = TRUE)
  }

  # The "key: value" lines under a heading of the front matter. A parameter may have a `value:`.
  section <- function(front, heading) {
    start <- match(paste0(heading, ":"), trimws(front, "right"))
    lines <- if (!is.na(start)) front[-seq_len(start)]
    lines <- lines[cumsum(grepl("^[^ #]", lines)) == 0L]
    lines <- grep("^\\s+[\\w.-]+:", lines, perl = TRUE, value = TRUE)
    depth <- regexpr("\\S", lines)
    values <- list()
    for (i in seq_along(lines)) {
      key <- trimws(sub(":.*", "", lines[i]))
      if (depth[i] == depth[1L]) name <- key
      if (depth[i] == depth[1L] || key == "value") {
        values[[name]] <- yaml_value(sub("[^:]*:", "", lines[i]))
      }
    }
    values
  }

  chunk_options <- function(header, code) {
    options <- defaults
    wanted <- c(names(defaults), "child")
    named <- sub("^[^=]*?,\\s*(?=[\\w.]+\\s*=)|^[^=]*$", "", header, perl = TRUE)  # drops the label
    given <- tryCatch(as.list(str2lang(sprintf("list(%s)", named))), error = function(e) list())
    for (name in intersect(names(given), wanted)) options[[name]] <- in_script(given[[name]])
    for (line in grep("^#\\|\\s*\\w+\\s*[:=]", code, value = TRUE)) {
      name <- sub("^#\\|\\s*(\\w+).*", "\\1", line)
      if (name %in% wanted) options[[name]] <- yaml_value(sub("[^:=]*[:=]", "", line))
    }
    options
  }

  knit <- function(path) {
    lines <- sub("^\ufeff", "", readLines(path, warn = FALSE, encoding = "UTF-8"), useBytes = TRUE)
    if (!all(validUTF8(lines))) lines <- iconv(lines, "latin1", "UTF-8")
    rules <- grep("^(---|\\.\\.\\.)\\s*$", lines)
    has_front <- length(rules) > 1L && !any(nzchar(lines[seq_len(rules[1L] - 1L)]))
    front <- if (has_front) lines[rules[1L]:rules[2L]]
    if (length(params <- section(front, "params"))) assign("params", params, globalenv())
    defaults <<- utils::modifyList(defaults, section(front, "execute"))
    at <- 1L
    while (at <= length(lines)) {
      opening <- regmatches(lines[at], regexec(FENCE, lines[at]))[[1L]]
      if (!length(opening)) {
        inline <- regmatches(lines[at], gregexpr(INLINE, lines[at], perl = TRUE))[[1L]]
        for (code in sub("^`\\S+ (.*)`$", "\\1", inline)) run(code, goes_on = TRUE, prints = FALSE)
        at <- at + 1L
        next
      }
      closings <- grep(paste0("^[\t >]*", opening[3L], "+\\s*$"), lines)
      end <- c(closings[closings > at], length(lines) + 1L)[1L]
      code <- sub(paste0("^", opening[2L]), "", lines[at + seq_len(end - at - 1L)])
      at <- end + 1L
      if (tolower(opening[4L]) != "r") next
      options <- chunk_options(opening[5L], code)
      if (isFALSE(options$eval)) next
      for (child in options$child) knit(child)
      run(code, goes_on = isTRUE(options$error))
    }
  }

  options(device = function(...) grDevices::pdf(NULL))
  knit(Sys.getenv("TSBOOT_REF_DOCUMENT"))
})
