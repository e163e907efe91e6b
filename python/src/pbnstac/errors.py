"""What the tool's exit codes and warnings become. Each carries the tool's own message."""


class PbnStacError(Exception):
    """The run failed."""


class InputError(PbnStacError, ValueError):
    """A file, a name or an option is wrong."""


class NoStrategyError(PbnStacError):
    """There is nothing to reprogram. A question that merely has no answer gives a result that says so."""


class PbnStacWarning(UserWarning):
    """Something was dropped from a file, or a result is incomplete."""
