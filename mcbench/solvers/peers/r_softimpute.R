# Reads the entries from a folder. Then, for each budget on standard input, fits, saves the SVD and prints the time.
suppressMessages(library(softImpute))
given <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(given[1], name)
numbers <- as.numeric(given[3:8])
dims <- as.integer(numbers[1:2]); count <- numbers[3]; rank <- numbers[4]; lambda <- numbers[5]; seed <- numbers[6]

x <- as(Matrix::sparseMatrix(
  i = readBin(path("rows"), "integer", count), j = readBin(path("columns"), "integer", count),
  x = readBin(path("values"), "double", count), dims = dims, index1 = FALSE
), "Incomplete")

fit <- function(budget) {
  set.seed(seed)
  # The svd type hands thresh and maxit on to its inner SVD, so a thresh of 0 would cost it budget^2 sweeps.
  thresh <- if (given[2] == "svd") (budget + 1)^-4 else 0
  suppressWarnings(softImpute(x, rank.max = rank, lambda = lambda, type = given[2], thresh = thresh, maxit = budget))
}
invisible(fit(1))  # R loads and compiles its methods on first use

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  invisible(gc())
  began <- Sys.time()
  model <- fit(as.integer(line))
  seconds <- as.numeric(Sys.time() - began, units = "secs")
  writeBin(as.double(c(model$d, as.matrix(model$u), as.matrix(model$v))), path("model"))
  cat("seconds", seconds, "\n")
  flush(stdout())
}
