# Saves a list of two small stocks, in S4 classes that are built as FLR's are.
setClass("FLQuant", contains = "array", slots = c(units = "character"))
tables <- c("stock.n", "stock.wt", "catch.wt", "m", "mat", "harvest")
setClass("FLStock", slots = c(setNames(rep("FLQuant", 6), tables), name = "character"))
setClass("FLStocks", contains = "list", slots = c(names = "character"))
labels <- list(age = 0:2, year = 2001:2010, unit = "unique", season = "all", area = "unique", iter = 1)
quant <- function(values, units) new("FLQuant", array(values, lengths(labels), labels), units = units)
stock <- function(name, size) new(
  "FLStock", name = name, stock.n = quant(size * c(8, 4, 2), "1e+06"), m = quant(0.25, "m"),
  stock.wt = quant(c(10, 50, 100), "g"), catch.wt = quant(c(NA, 60, 100), "g"),
  mat = quant(c(0L, 1L, 1L), ""), harvest = quant(c(NA, 0.25, 0.25), "f")
)
stocks <- new("FLStocks", list(stock("Sprat", 1), stock("R\u00f8dsp\u00e6tte", 3)), names = c("a", "b"))
helper <- compiler::cmpfun(function(x) x + 1)
save(stocks, helper, file = commandArgs(TRUE), compress = "bzip2")
