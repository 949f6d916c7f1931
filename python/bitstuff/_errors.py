"""The exceptions. Each has the command line's message."""


class InputError(ValueError):
    """The input cannot be used, or asks for more than the limits allow."""


class RejectedError(InputError):
    """A certificate or an array was read, and does not hold."""


class FailedError(RuntimeError):
    """The input was good, and the work failed, as when a search finds no bound."""
