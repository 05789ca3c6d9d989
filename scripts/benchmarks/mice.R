# Rscript mice.R DRAWS FILE...: replaces each table by mice's draws of it, at its defaults. Prints the CPU seconds.
suppressMessages(library(mice))
arguments <- commandArgs(trailingOnly = TRUE)
seconds <- 0
for (file in arguments[-1]) {
  table <- read.csv(file, na.strings = "", stringsAsFactors = TRUE)
  taken <- system.time(drawn <- mice(table, m = as.integer(arguments[1]), seed = 1, printFlag = FALSE))
  seconds <- seconds + taken[["user.self"]] + taken[["sys.self"]]
  write.csv(complete(drawn, "long"), file, row.names = FALSE)
}
cat(seconds)
