"""What an assessment's files state that a fit does not follow, and so must be told."""

from mse_core.formats.reading import Reading
from mse_core.messages import N_
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning

# Two figures that are within this factor tell the same story.
_CLOSE = 1.15


def beside_ours(reading: Reading, stock: Stock) -> list[Note]:
    """The file's own results, each with that of the first scenario."""
    if (stated := reading.stated) is None:
        return []
    base, notes = stock.scenarios[0], []

    def compare(template: str, theirs: float, ours: float) -> None:
        tell = remark if theirs / _CLOSE < ours < theirs * _CLOSE else warning
        notes.append(tell(template, file=stated.file, theirs=theirs, ours=ours))

    if stated.depletion:
        template = N_(
            "{file} states that the stock is at {theirs}% of unfished. Here it is at {ours}%. To "
            "hold it at the file's figure, give that as depletion."
        )
        compare(template, 100 * stated.depletion, 100 * base.state.depletion)
    if stated.spawning_biomass:
        template = N_("{file} states a present spawning biomass of {theirs}. Here it is {ours}.")
        compare(template, stated.spawning_biomass, base.state.depletion * base.stock_recruit.b0)
    if stated.msy:
        template = N_("{file} states an MSY of {theirs}. Here it is {ours}.")
        compare(template, stated.msy, float(operating_model(stock, base).reference_points.msy))
    return notes


def lost_by_borrowing(reading: Reading, stock: Stock, like: str) -> list[Note]:
    """`stock` has the timing and gears of the stock that it is `like`."""
    notes = _lost_from_indices(reading, {i.label: i.timing for i in stock.indices.values()})
    if listed := [c.name for c in reading.having("index") if c.vulnerability]:
        template = N_("The file's vulnerabilities give way to the gears of {like} for: {columns}.")
        notes.append(warning(template, like=like, columns=", ".join(listed)))
    if reading.spawning_biomass and reading.stated and reading.stated.before_spawning > 1.005:
        template = N_(
            "The history follows the biomass in {file} as it is printed, after the deaths before "
            "spawning. Unless the unfished size of {like} was counted so too, the stock is "
            "{percent}% larger than it is shown here."
        )
        percent = round(100 * (reading.stated.before_spawning - 1))
        notes.append(warning(template, file=reading.stated.file, like=like, percent=percent))
    return notes


def for_sampler(reading: Reading, notes: list[Note]) -> Reading:
    """Without what the sampler's model lacks. It takes catch and indices at mid-year."""
    notes += _lost_from_indices(reading, {column.name: 0.5 for column in reading.columns})
    if reading.relative_mortality:
        template = N_(
            "The posterior has one M for all ages, though the file's oldest fish die at {ratio} "
            "times the rate of its youngest. Its estimate of M will fall between the two."
        )
        ratio = reading.relative_mortality[-1] / reading.relative_mortality[0]
        notes.append(warning(template, ratio=ratio))
    return reading.replace(
        catch_timing=None,
        relative_mortality=(),
        columns=[column.replace(timing=None, fitted_power=False) for column in reading.columns],
        ages=[table.replace(timing=None) for table in reading.ages],
    )


def _lost_from_indices(reading: Reading, ours: dict[str, float]) -> list[Note]:
    """Their timings, where those differ from `ours`, and their fitted powers."""
    moved: dict[tuple[int, int], list[str]] = {}
    for column in reading.having("index"):
        if column.timing is not None and column.name in ours:
            pair = round(100 * column.timing), round(100 * ours[column.name])
            moved.setdefault(pair, []).append(column.name)
    template = N_(
        "{columns}: the file has these when {theirs}% of the year has gone, and this model at "
        "{ours}%. The deaths in between are missed, which distorts the trend where fishing has "
        "changed much."
    )
    notes = [
        warning(template, columns=", ".join(names), theirs=theirs, ours=here)
        for (theirs, here), names in moved.items()
        if theirs != here
    ]
    template = N_(
        "The file estimates a power for {column}, which is not carried over. If catch rates stay "
        "high as the stock falls, the stock will look healthier than it is."
    )
    powered = [column for column in reading.having("index") if column.fitted_power]
    return notes + [warning(template, column=column.name) for column in powered]
