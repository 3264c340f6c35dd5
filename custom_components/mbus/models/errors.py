"""Why a command or a log could not be carried out."""


class OperationError(Exception):
    """The meter did not do as it was asked."""

    def __init__(self, key: str, **placeholders: str) -> None:
        """Name the cause by a key of the exceptions' texts."""
        super().__init__(key)
        self.key = key
        self.placeholders = placeholders


class InvalidRequestError(OperationError):
    """The meter cannot do this, so nothing was sent."""
