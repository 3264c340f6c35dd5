"""A meter that sends captured frames."""

from typing import Any, override

from .meter import Meter

# Where the secondary address stands in a frame, by its CI field.
ADDRESS_OF_CI = {0x72: slice(7, 15), 0x76: slice(7, 15), 0x73: slice(7, 11)}


class ReplayMeter(Meter):
    """Answers with whole frames, byte for byte, at the addresses of the first."""

    def __init__(self, *frames: bytes, **options: Any) -> None:
        """Make a meter whose telegram sequence is `frames`."""
        first = frames[0]
        # CI 90 and its length byte stand before the usual CI field.
        inner = first[first[7] + 2 :] if first[6] == 0x90 else first
        ci = inner[6] if len(inner) > 6 else 0x90
        self._address = inner[ADDRESS_OF_CI.get(ci, slice(0))]
        number = self._address[:4] if ci == 0x76 else self._address[:4][::-1]
        options.setdefault("primary", first[5] if first[5] <= 250 else 0)
        super().__init__(number.hex().upper(), records=frames, **options)

    @override
    def identification(self) -> bytes:
        return self._address

    @override
    def frame(self, records: bytes) -> bytes:
        return records
