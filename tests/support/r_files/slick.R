# Opens a Slick file, holds it to the slots and types that Slick 1.0.3 declares, and prints figures.
setPackageName("Slick", globalenv())
in_slick <- function(name, ...) setClass(name, slots = c(...), where = globalenv())
setClassUnion("text", c("character", "list"))
setClassUnion("levels", c("numeric", "NULL"))
named <- c(Code = "text", Label = "text", Description = "text", Preset = "list")
chart <- c(named, Value = "array", Misc = "list")
timed <- c(chart, Time = "numeric", TimeLab = "text", Target = "levels", Limit = "levels")
in_slick("MPs", named, Color = "character")
in_slick("OMs", Factors = "data.frame", Design = "data.frame", Preset = "list")
in_slick("Boxplot", chart, Defaults = "list")
in_slick("Kobe", timed, Defaults = "list", TimeTerminal = "numeric")
in_slick("Quilt", chart, Color = "character", MinValue = "numeric", MaxValue = "numeric")
in_slick("Spider", chart)
in_slick("Timeseries", timed, TimeNow = "numeric", RefPoints = "list")
in_slick("Tradeoff", chart)
parts <- c("MPs", "OMs", "Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")
in_slick(
  "Slick", setNames(parts, parts), Title = "text", Subtitle = "text", Date = "Date",
  Author = "character", Email = "character", Institution = "character", Introduction = "text"
)

slick <- readRDS(commandArgs(TRUE))
stopifnot(isS4(slick), validObject(slick, complete = TRUE), slick@Date >= Sys.Date() - 1)
for (part in lapply(parts, slot, object = slick)) {
  stopifnot(isS4(part), setequal(names(attributes(part)), c(slotNames(part), "class")))
}
limit <- slick@Kobe@Limit[2]
stopifnot(is.na(limit), !is.nan(limit), is.integer(slick@Quilt@Preset[[1]]))
invisible(col2rgb(slick@MPs@Color))
kobe <- slick@Kobe@Value
cat(dim(slick@OMs@Design), dim(kobe), kobe[2, 2, 1, 2, 3], utf8ToInt(slick@Title)[1], "\n")
