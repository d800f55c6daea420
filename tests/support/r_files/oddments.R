# Writes oddments.rda, with every kind of object that a workspace may hold beside an assessment.
# With an argument, it writes the same in each of R's formats into that folder.
home <- new.env()
home$x <- 1:10
nested <- function(a, ...) {
  inner <- function(b) b + a
  if (a) inner(1) else sum(...)
}
# A compiled function among the constants of another, as SAM's fits have them
outer <- eval(bquote(function(y) .(compiler::cmpfun(nested))(y) + c(y, y)))
oddments <- list(
  raw = as.raw(1:5), compiled = compiler::cmpfun(outer), home = home, base = baseenv(),
  namespace = asNamespace("stats"), base_namespace = .BaseNamespaceEnv, formula = y ~ x,
  package = as.environment("package:stats"), complex = 1i, builtin = sum, special = `if`,
  call = quote(stop("This must never run")), long = as.pairlist(as.list(1:2000)),
  years = as.character(2001:2003), counts = c(1L, NA), flags = c(TRUE, NA), sorted = sort(c(2, NA, 1), na.last = TRUE),
  words = c("\u00e9t\u00e9", NA, iconv("\u00f8", "UTF-8", "latin1")),
  table = structure(matrix(1:6 / 2, 2, dimnames = list(1:2, NULL)), units = "kg"), last = 42
)
folder <- commandArgs(TRUE)
if (!length(folder)) save(oddments, file = "oddments.rda", compress = "xz") else {
  setwd(folder)
  for (version in 2:3) for (ascii in c(FALSE, TRUE)) for (packing in list(FALSE, "gzip", "bzip2", "xz")) {
    name <- paste(version, ascii, packing, sep = "-")
    save(oddments, file = paste0(name, ".rda"), version = version, ascii = ascii, compress = packing)
    saveRDS(oddments, paste0(name, ".rds"), version = version, ascii = ascii, compress = packing)
  }
  writeBin(serialize(oddments, NULL, xdr = FALSE), "native.rds")
}
