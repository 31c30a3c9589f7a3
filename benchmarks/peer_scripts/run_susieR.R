# susie at its defaults: ten effects and 95% credible sets. A file holds n, y, then Z column by
# column. The answer is the seconds of processor time, and then a 0/1 mask of columns for each set.
suppressMessages(library(susieR))
for (file in commandArgs(trailingOnly = TRUE)[-1]) {
  values <- readBin(file, "double", file.size(file) / 8)
  table <- matrix(values[-1], nrow = values[1])
  Z <- table[, -1]
  time <- system.time(fit <- suppressMessages(suppressWarnings(susie(Z, table[, 1]))), FALSE)
  masks <- unlist(lapply(fit$sets$cs, function(set) seq_len(ncol(Z)) %in% set))
  writeBin(c(time[["user.self"]] + time[["sys.self"]], as.numeric(masks)), paste0(file, ".answer"))
}
