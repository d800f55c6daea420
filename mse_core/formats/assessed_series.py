"""An assessment's catch and indices as plain series, for a model that is fitted to them."""

from mse_core.formats.reading import Column, Reading
from mse_core.messages import N_
from mse_core.stock.note import warning


def as_series(reading: Reading) -> Reading:
    """Without any index, its spawning output stands in, with a warning."""
    if not reading.assessments:
        return reading
    fit, *others = reading.assessments
    if others or not fit.stated.catch:
        raise reading.error(N_("{files}: give one assessment, which states its catches."))
    catch = dict(zip(fit.years, fit.stated.catch, strict=True))
    columns, notes = [Column(name="Dead catch", file=fit.file, role="catch", values=catch)], []
    series = {index.name: index.values for index in fit.indices}
    if not series:
        series = {"Spawning output": dict(zip(fit.years, fit.spawning.tolist(), strict=True))}
        template = N_(
            "{file} has no index, so its spawning output stands in for one. A fit to an "
            "assessment's output only echoes it."
        )
        notes.append(warning(template, file=fit.file))
    columns += [Column(name=n, file=fit.file, role="index", values=v) for n, v in series.items()]
    return reading.replace(assessments=(), columns=[*columns, *reading.columns], notes=notes)
