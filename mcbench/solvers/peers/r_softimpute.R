# softImpute, behind the protocol of docs/programs.md. Each step is a whole run, with the next of the budgets.
suppressMessages(library(softImpute))
type <- commandArgs(trailingOnly = TRUE)[1]

exchange <- function(name) file.path(Sys.getenv("MCBENCH_EXCHANGE"), name)
read <- function(name) readBin(exchange(name), "double", file.size(exchange(name)) / 8)
write <- function(name, array) writeBin(as.double(array), exchange(name))
orders <- file(exchange("orders"), "rb", raw = TRUE)
answers <- file(exchange("answers"), "wb", raw = TRUE)
next_order <- function() rawToChar(readBin(orders, "raw"))
answer <- function(letter) {
  writeBin(charToRaw(letter), answers)
  flush(answers)
}

fit <- function(budget) {
  set.seed(seed)
  # The svd type hands thresh and maxit on to its inner SVD, so a thresh of 0 would cost it budget^2 sweeps.
  thresh <- if (type == "svd") (budget + 1)^-4 else 0
  suppressWarnings(softImpute(x, rank.max = rank, lambda = lambda, type = type, thresh = thresh, maxit = budget))
}

while (next_order() == "p") {
  at <- matrix(read("indices"), ncol = 2)
  x <- as(Matrix::sparseMatrix(i = at[, 1], j = at[, 2], x = read("values"), dims = read("shape")), "Incomplete")
  rank <- read("options/rank")
  lambda <- read("lambda")
  seed <- read("seed")
  budgets <- read("options/budgets")
  fit(1) # R loads and compiles its methods on first use
  rm(at)
  gc()
  answer("k")
  while (next_order() == "i" && length(budgets)) {
    model <- fit(budgets[1])
    answer("k")
    next_order()
    write("factor1", as.matrix(model$u) %*% diag(model$d, length(model$d)))
    write("factor2", model$v)
    write("iterations", budgets[1])
    budgets <- budgets[-1]
    rm(model)
    gc()
    answer("k")
  }
  answer("e")
}
