# R's own random numbers, for the check that our copy of its stream gives the same.

# Weights that are unequal, with ties, and too many for a plain search when n is large.
some_weights <- function(n) seq_len(n) %% 7 + 0.5

draws <- list(
  runif = runif, rnorm = rnorm, rexp = rexp, rpois = rpois, rgeom = rgeom, rgamma = rgamma,
  rchisq = rchisq, rt = rt, rbinom = rbinom,
  with_replacement = function(count, n) sample.int(n, count, TRUE),
  without_replacement = function(count, n) sample.int(n, count),
  weighted = function(count, n, replace) sample.int(n, count, replace == 1, some_weights(n)),
  tsbootstrap = function(count, b, stationary) {
    type <- if (stationary == 1) "stationary" else "block"
    tseries::tsbootstrap(as.double(1:50), count / 50, b = b, type = type)
  },
  saved_state = function(count) {
    runif(count)
    .Random.seed
  },
  next_stream = function(count) {
    assign(".Random.seed", parallel::nextRNGStream(.Random.seed), globalenv())
    runif(count)
  }
)

# A digest of many draws, and then the next uniform, which shows how far the stream has moved.
tasks$draws <- function(job, send) {
  # Later versions of R correct rbinom, which our default stream does not.
  other_binomial <- job$draw == "rbinom" && "binom.kind" %in% names(formals(RNGkind))
  if (other_binomial || job$draw == "tsbootstrap" && !nzchar(system.file(package = "tseries"))) {
    return(send(digest = NA, size = NA))
  }
  set.seed(job$seed, job$kind, "Inversion", job$sample_kind)
  found <- c(suppressMessages(do.call(draws[[job$draw]], as.list(job$arguments))), runif(1))
  digest <- c(found[1], sum(found * cos(seq_along(found))), found[length(found)])
  send(digest = digest, size = c(abs(found[1]), sqrt(sum(found^2)), 1))
}
