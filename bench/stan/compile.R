# Usage: Rscript compile.R PROGRAM.stan MODEL.rds
# Compiles a Stan program with RStan, and saves it with the CPU seconds that took.
suppressMessages(library(rstan))
arguments <- commandArgs(trailingOnly = TRUE)
if (!file.exists(file.path(rstan_options("boost_lib"), "boost"))) rstan_options(boost_lib = "/usr/include")

used <- system.time(model <- stan_model(arguments[1], auto_write = FALSE))
seconds <- sum(used[c("user.self", "sys.self", "user.child", "sys.child")])
saveRDS(list(model = model, compileSeconds = seconds), arguments[2])
