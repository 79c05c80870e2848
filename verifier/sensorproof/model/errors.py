"""The failures that reach a user, one class an exit code."""


class InputError(ValueError):
    """The network, the question or a file is at fault; the message names the cause (exit 2)."""


class InternalError(RuntimeError):
    """The product is at fault, for example its checker rejected its own proof (exit 4)."""
