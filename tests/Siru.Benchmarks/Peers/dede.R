# The delay SIR in deSolve's dede. Usage: Rscript dede.R PROBLEM TOLERANCE...
library(deSolve)

start <- c(82408, 547, 45) / 83000
infectious <- function(t) if (t <= 0) start[2] else lagvalue(t, 2)
rates <- function(t, y, parameters) {
  infections <- 1.747 * y[1] * infectious(t - 12)
  recoveries <- 0.05 * infectious(t - 5)
  list(c(-infections, infections - recoveries, recoveries))
}

for (tolerance in as.numeric(commandArgs(trailingOnly = TRUE)[-1])) {
  best <- Inf
  for (attempt in 1:5) {
    began <- Sys.time()
    rows <- dede(start, c(0, 54), rates, NULL, rtol = tolerance, atol = tolerance * 1e-3)
    best <- min(best, as.numeric(Sys.time() - began, units = "secs"))
  }
  cat(sprintf("%.17g", c(best, rows[2, -1])), "\n")
}
