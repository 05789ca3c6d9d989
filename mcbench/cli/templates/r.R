# A solver for mcbench, in R. Put your own method in `method`, and leave the protocol as it is.

# Alternating least squares. The ridge of a row or column grows with its count of entries.
method <- function(problem, report) {
  set.seed(problem$seed)
  V <- matrix(rnorm(problem$shape[2] * problem$rank), ncol = problem$rank)
  by_row <- split(seq_along(problem$values), problem$indices[, 1])
  by_column <- split(seq_along(problem$values), problem$indices[, 2])
  repeat {
    U <- best_factor(1, by_row, V, problem)
    V <- best_factor(2, by_column, U, problem)
    if (!report(U, V)) return() # mcbench judges U %*% t(V), and says when to stop
  }
}

best_factor <- function(mode, groups, other, problem) {
  result <- matrix(0, problem$shape[mode], problem$rank)
  for (at in groups) {
    A <- other[problem$indices[at, 3 - mode], , drop = FALSE]
    ridge <- problem$options$ridge * length(at)^problem$options$power
    gram <- crossprod(A) + diag(ridge, problem$rank)
    result[problem$indices[at[1], mode], ] <- solve(gram, crossprod(A, problem$values[at]))
  }
  result
}

# The protocol.

exchange <- function(name) file.path(Sys.getenv("MCBENCH_EXCHANGE"), name)
read_array <- function(name) readBin(exchange(name), "double", file.size(exchange(name)) / 8)
orders <- file(exchange("orders"), "rb", raw = TRUE)
answers <- file(exchange("answers"), "wb", raw = TRUE)
obey <- function(letter) rawToChar(readBin(orders, "raw")) == letter

answer <- function(letter) {
  writeBin(charToRaw(letter), answers)
  flush(answers)
}

read_problem <- function() {
  problem <- sapply(c("shape", "values", "lambda", "rank", "seed", "threads"), read_array, simplify = FALSE)
  problem$indices <- matrix(as.integer(read_array("indices")), ncol = length(problem$shape))
  for (name in dir(exchange("options"))) problem$options[[name]] <- read_array(file.path("options", name))
  problem
}

hand_over <- function(U, V) {
  answer("k") # which stops the clock
  obey("m")
  writeBin(as.double(U), exchange("factor1"))
  writeBin(as.double(V), exchange("factor2"))
  answer("k")
  obey("i")
}

while (obey("p")) {
  problem <- read_problem()
  answer("k")
  obey("i")
  method(problem, hand_over)
  answer("e")
}
