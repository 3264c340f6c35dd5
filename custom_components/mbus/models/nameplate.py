"""What a meter says of itself in its records."""

from collections.abc import Iterable, Iterator, Sequence

from ..protocol import Coding, Quantity, Record, Telegram
from .identity import identify
from .selectors import Selector

MAKER = Selector(frozenset({Quantity.MANUFACTURER}))
MODEL = (
    Selector(frozenset({Quantity.MODEL_VERSION})),
    # Some makers put the type here, and a number into the model's record.
    Selector(frozenset({Quantity.PARAMETER_SET})),
)

_LONGEST = 60
_CLIMATE = frozenset({Quantity.EXTERNAL_TEMPERATURE, Quantity.HUMIDITY})


def selected(telegrams: Sequence[Telegram], selector: Selector) -> Iterator[Record]:
    """Yield the current records that a selector names."""
    pages: Iterable[Iterable[Record]] = (
        [
            record
            for record in telegram.records
            if not selector.quantities
            or record.register.quantity in selector.quantities
        ]
        for telegram in telegrams
    )
    for item in identify(pages):
        if selector.matches_current(item.sent):
            yield item.record


def text_of(telegrams: Sequence[Telegram], *selectors: Selector) -> str | None:
    """Return the first name among the records, which is a text with a letter in it."""
    for selector in selectors:
        for record in selected(telegrams, selector):
            if record.header.coding is Coding.TEXT and isinstance(record.value, str):
                text = record.value.strip(" \0")
                if text.isprintable() and any(map(str.isalpha, text)):
                    return text[:_LONGEST]
    return None


def is_room_sensor(telegrams: Sequence[Telegram]) -> bool:
    """Return whether a device measures the air, and nothing that flows."""
    quantities = {
        item.register.quantity
        for item in identify(telegram.records for telegram in telegrams)
    }
    return quantities >= _CLIMATE and not quantities & {
        Quantity.ENERGY,
        Quantity.VOLUME,
    }
