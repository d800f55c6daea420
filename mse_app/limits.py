"""What one request may ask for. All are well above a workshop's needs."""

from mse_core.messages import InputError

MAX_REPLICATES = 10_000
MAX_PROCEDURES = 60
# In one of a workshop's lists, counting those that were removed
MAX_ITEMS = 1000
# Procedures x scenarios x replicates x years, at 140 to 260 bytes each
MAX_SIMULATED_YEARS = 12_000_000
MAX_QUEUED_TASKS = 20_000
MAX_TASKS_PER_BROWSER = 4_000
MAX_TABS_PER_BROWSER = 12
MAX_MEMBERS = 200
MAX_WORKSHOPS_PER_PERSON = 50
MAX_WORKSHOPS = 5_000
# From one address, each within a minute of the last
MAX_WRONG_GUESSES = 10
MAX_REQUEST_BYTES = 10_000_000
# The files of a fishery, among which an assessment's report may be large
MAX_UPLOAD_BYTES = 300_000_000
# The pictures that a browser draws for one download
MAX_PICTURE_BYTES = 60_000_000


class UnavailableError(InputError):
    """The request is sound, but cannot be served just now. Asking again may work."""


class ForbiddenError(InputError):
    """This person may not do that."""


class TooManyGuessesError(InputError):
    """This address must wait before it tries another code."""


def check_procedure_count(count: int) -> None:
    if count > MAX_PROCEDURES:
        raise InputError(
            "{count} procedures are too many. The most is {most}.", count=count, most=MAX_PROCEDURES
        )
