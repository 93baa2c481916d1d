# Serve jobs for tsboot-ref until standard input ends.
#
# Each line of input names a folder with request.bin in it. The numbers that answer the job go to
# answer.bin there, as doubles. Nothing in a request is ever parsed as code.

local({
  here <- dirname(Sys.getenv("TSBOOT_REF_WORKER"))
  checks <- c("statistics.R", "intervals.R", "calibrated.R", "block_lengths.R", "draws.R")
  for (name in c("generators.R", "models.R", "resample.R", "user_function.R", "packages.R", checks)) {
    source(file.path(here, name), local = TRUE)
  }

  # A field is its name, its rows and columns (-1 for text, 0 for a vector), then its data.
  read_request <- function(path) {
    input <- file(path, "rb")
    on.exit(close(input))
    job <- new.env() # unlike a list, it never matches part of a name
    for (field in seq_len(readBin(input, "integer", endian = "little"))) {
      name <- readBin(input, "character")
      shape <- readBin(input, "integer", 2, endian = "little")
      if (shape[2] < 0) {
        job[[name]] <- readBin(input, "character")
      } else {
        values <- readBin(input, "double", shape[1] * max(shape[2], 1), endian = "little")
        job[[name]] <- if (shape[2] == 0) values else matrix(values, shape[1], shape[2])
      }
    }
    job
  }

  answer <- function(folder) {
    job <- read_request(file.path(folder, "request.bin"))
    output <- file(file.path(folder, "answer.bin"), "wb")
    on.exit(close(output))
    set.seed(job$seed, "Mersenne-Twister", "Inversion", job$sample_kind)
    bytes <- 0
    write <- function(numbers) {
      bytes <<- bytes + 8 * length(numbers <- as.double(numbers))
      writeBin(numbers, output, endian = "little")
    }
    # A task sends bare numbers, or named arrays: the name, shape and values, each after its count.
    tasks[[job$task]](job, function(...) {
      fields <- list(...)
      if (is.null(names(fields))) {
        return(write(..1))
      }
      for (name in names(fields)) {
        value <- fields[[name]]
        shape <- if (is.null(dim(value))) length(value) else dim(value)
        for (part in list(charToRaw(name), shape, value)) write(c(length(part), as.double(part)))
      }
    })
    sprintf("ok %.0f", bytes)
  }

  reply <- function(...) {
    cat("\n@tsboot-ref ", gsub("[[:space:]]+", " ", paste(...)), "\n", sep = "")
    flush(stdout())
  }

  if (!requireNamespace("boot", quietly = TRUE)) {
    stop("R's package boot is missing. Install it with install.packages('boot').", call. = FALSE)
  }
  reply("ok", getRversion(), utils::packageDescription("boot")$Version)
  # R started in a user's project, to read its profile. Go back to where the user is.
  if (nzchar(Sys.getenv("TSBOOT_REF_FOLDER"))) setwd(Sys.getenv("TSBOOT_REF_FOLDER"))
  requests <- file("stdin", "r")
  while (length(folder <- readLines(requests, 1)) > 0) {
    reply(tryCatch(
      suppressWarnings(answer(folder)),
      error = function(error) paste("error", conditionMessage(error))
    ))
  }
})
