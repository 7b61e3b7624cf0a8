# R's side of run.ts. It prints the processor seconds, the added megabytes at their peak, and elpd. As on the other
# side, they include the log likelihoods and the relative efficiencies.
suppressMessages(library(loo))
read <- function(name) {
  path <- file.path(commandArgs(TRUE)[1], name)
  readBin(path, "double", file.size(path) / 8)
}
for (name in c("x", "y", "a", "b", "sigma")) assign(name, read(name))

megabytes <- function(column) sum(gc()[, column] * c(56, 8)) / 1e6
invisible(gc(reset = TRUE))
before <- megabytes("used")
time <- system.time({
  matrix <- vapply(seq_along(y), function(i) dnorm(y[i], a + b * x[i], sigma, log = TRUE), a)
  efficiency <- relative_eff(exp(matrix), chain_id = rep(1:4, each = length(a) / 4), cores = 1)
  result <- loo(matrix, r_eff = efficiency, cores = 1)
})
cat(sum(time[1:2]), megabytes("max used") - before, sprintf("%.10f", result$estimates["elpd_loo", 1]), "\n")
