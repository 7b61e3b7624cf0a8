# Usage: Rscript sample.R MODEL.rds DATA.json OUT.json SEEDS METRIC
# Runs Stan's NUTS, 4 chains one after another, for each seed until 15 seconds have gone.
suppressMessages(library(rstan))
arguments <- commandArgs(trailingOnly = TRUE)
compiled <- readRDS(arguments[1])
data <- jsonlite::fromJSON(arguments[2])

runs <- list()
spent <- 0
for (seed in seq_len(as.integer(arguments[4]))) {
  fit <- suppressWarnings(sampling(compiled$model, data, chains = 4, iter = 2000, cores = 1, seed = seed, refresh = 0,
                                   control = list(metric = arguments[5])))
  # Stan's own clock: CPU time in warm-up and sampling, without R's work before and after.
  seconds <- sum(get_elapsed_time(fit))
  steps <- sapply(get_sampler_params(fit, inc_warmup = TRUE), function(chain) sum(chain[, "n_leapfrog__"]))
  draws <- as.array(fit)
  runs[[seed]] <- list(
    seconds = seconds,
    gradients = sum(steps),
    divergences = get_num_divergent(fit),
    draws = sapply(dimnames(draws)[[3]], function(name) t(draws[, , name]), simplify = FALSE)
  )
  spent <- spent + seconds
  if (spent > 15) break
}
version <- paste0("Stan ", stan_version(), " (RStan ", packageVersion("rstan"), ")")
output <- list(version = version, compileSeconds = compiled$compileSeconds, runs = runs)
jsonlite::write_json(output, arguments[3], auto_unbox = TRUE, digits = NA)
