"""The one family of exceptions that wakeproof raises."""


class WakeproofError(Exception):
    """Base class of every error raised on purpose."""


class InputError(WakeproofError, ValueError):
    """An argument or a file cannot be used. The message names the cause and the place."""


class InfeasibleBudget(InputError):
    """The parameters ask for more rounds than any run could finish."""


class NoValidAnswer(InputError):
    """The graph has no valid answer to the problem, so it has no best one."""


class ModelViolation(WakeproofError):
    """A node program broke a rule of the sleeping model."""


class InvalidAnswer(WakeproofError):
    """An algorithm's answer fails its specification."""


class Inconclusive(WakeproofError):
    """A question could not be settled within its limits. That is never a pass."""
