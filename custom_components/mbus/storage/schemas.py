"""What the files' schemas share."""

from typing import Any

import probatio

# Far beyond any age or timestamp, and far within what a float and a datetime hold.
NUMBER = probatio.All(probatio.Any(int, float), probatio.Range(-1e11, 1e11))
COST = probatio.All(NUMBER, probatio.Range(0, 1e4))


def lenient(keys: dict[Any, Any]) -> probatio.Schema:
    """Return a schema that passes over the keys that it does not know."""
    return probatio.Schema(keys, extra=probatio.REMOVE_EXTRA)


CLOCK = lenient(
    {probatio.Required("wall"): NUMBER, "monotonic": probatio.Maybe(NUMBER)}
)
