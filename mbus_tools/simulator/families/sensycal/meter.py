"""A SensyCal: its output list, its transfers and its commands."""

from collections import deque
from collections.abc import Sequence
from datetime import timedelta
import struct
import time
from typing import Any, override

from ...meter import Meter
from . import memories
from .memories import END, PERIODS, Event, event_list, paged, time_point
from .requests import added_by, preset_header
from .values import OFFERED, Values

PAGE_SIZE = 32
_PAGES = 512
_ALL = 511
_READ_DIRECT = 4
_LOGGER_MODES = [[0x01], [0x02], [0x04]]
_FETCH_SECONDS = 0.5
_MEDIA = {"W": 0x04, "S": 0x05, "G": 0x03}
_STANDARD_ANSWER = (1, 2, 3, 4, 5, 19, 20, 21, 22, 24, 25, 26, 27)


def _storage(dib: bytes) -> int:
    return dib[0] >> 6 & 1 | (dib[1] & 0x0F) << 1 | (dib[2] & 0x0F) << 5


class SensyCal(Meter):
    """A SensyCal W, S, G, T, P or IR.

    Where the manual is silent it is unhelpful: only a new transfer or an application
    reset ends a transfer early, and every clearing overwrites the list to restore.
    """

    def __init__(
        self, number: str, variant: str = "W", *, mvv: bool = False, **options: Any
    ) -> None:
        """Make a meter on its standard answer, with the options of `Meter`."""
        super().__init__(number, "ABB", 0, _MEDIA.get(variant, 0), **options)
        self.values = Values(variant)
        self.mvv = mvv
        self.output_list = self._offered(_STANDARD_ANSWER)
        self.saved_list = list(self.output_list)
        self.cleared_list: list[int] = []
        self.transfer: deque[bytes] = deque()
        """The telegrams that come before the output list's."""
        self.eeprom = bytearray(
            page % 256 for page in range(_PAGES) for _ in range(PAGE_SIZE)
        )
        self.extended_eeprom = self.eeprom[::-1]
        self.calibration = b""
        self.error_texts = [f"Error text {number}" for number in range(1, 25)]
        cut = self.now() - timedelta(days=40)
        self.power_downs = [Event(1, cut, cut + timedelta(minutes=25))]
        self.errors = [Event(3, cut, cut + timedelta(minutes=26))]
        self._ready_at = 0.0

    def set_error(self, number: int, *, active: bool = True) -> None:
        """Begin or end an error. Its bit in Main Error stays until it is acknowledged."""
        if active:
            self.errors.append(Event(number, self.now()))
            self.values.main_error |= 1 << number - 1
        else:
            self.errors = [
                error._replace(end=error.end or self.now())
                if error.number == number
                else error
                for error in self.errors
            ]

    @override
    def telegrams(self) -> Sequence[bytes]:
        now = self.now()
        return paged(self.values.record(number, now) for number in self.output_list)

    @override
    def respond(self) -> bytes | None:
        if time.time() < self._ready_at:
            return None
        return (
            self.frame(self.transfer.popleft()) if self.transfer else super().respond()
        )

    @override
    def application_reset(self, subcode: int | None) -> None:
        self.output_list = self._offered(_STANDARD_ANSWER)
        self.transfer.clear()

    @override
    def write(self, data: bytes) -> None:
        self.page = 0
        if (telegrams := self._transfer_for(data)) is not None:
            self.transfer = deque(telegrams)
        elif not self._change_list(data) and not self._preset(data):
            self._configure(data)

    def _offered(self, numbers: Sequence[int]) -> list[int]:
        return [number for number in numbers if number in OFFERED[self.values.variant]]

    def _change_list(self, data: bytes) -> bool:
        match list(data):
            case [0x7F, 0xFE, 0x0D]:
                self.cleared_list, self.output_list = self.output_list, []
            case [0x7F, 0x7E]:
                self.cleared_list = self.output_list
                self.output_list = list(OFFERED[self.values.variant])
            case [0x7F, 0xFE, 0xFF, 0x0C]:
                self.output_list = list(self.cleared_list)
            case [0x8F, 0x0F, 0xFF, 0xFF, 0x02, count, *numbers] if count == len(
                numbers
            ):
                self.output_list = self._offered(numbers)
            case [0x8F, 0x0F, 0xFF, 0xFF, 0x03]:
                self.saved_list = list(self.output_list)
            case _ if added := self._offered(added_by(data.hex())):
                self.output_list.append(added[0])
            case _:
                return False
        return True

    def _preset(self, data: bytes) -> bool:
        for number in self._offered((2, 3, 4, 5, 6, 59, 60)):
            vib, total = self.values.total(number, self.now())
            if data[:-4] == preset_header(number, vib):
                (value,) = struct.unpack("<f", data[-4:])
                offsets = self.values.offsets
                offsets[number] = offsets.get(number, 0) + value - total
                return True
        return False

    def _configure(self, data: bytes) -> None:
        match list(data):
            case [0x88, 0x01, 0xFF, 0x05]:
                lasting = {error.number for error in self.errors if error.end is None}
                self.values.main_error &= sum(1 << number - 1 for number in lasting)
            case [0x8D, 0x13, 0xFF, 0x00, 0x07, 0xA0, 0xBE, 0x14, _, _, _, _]:
                self.number = data[-4:].hex().upper()
            case [0x8D, 0x13, 0xFF, 0x00, 0x05, _, _, _, _, _]:
                self.calibration = data[-5:]
            case [0x80 | 0xC0, _, _, 0x7F, 0x80 | 0xC0, _, _, 0x7F, 0x0F, *content]:
                pages = _pages(_storage(data), _storage(data[4:]))
                if len(content) >= (size := pages.stop - pages.start):
                    self.eeprom[pages] = content[:size]
            case [0x01, 0x7A, *_] | [0x04, 0x6D, *_]:
                super().write(data)

    def _transfer_for(self, data: bytes) -> list[bytes] | None:
        match list(data):
            case [0x88, 0x01, 0x7F]:
                return event_list(self.errors, 1)
            case [0xC8, 0x01, 0x7F]:
                return event_list(self.power_downs, 2)
            case [0x88, 0x01, 0xFF, 1 | 2 | 3 as block]:
                return [self._error_texts(block)]
            case [0x88, 0x0F, 0xFF, 0xFF, control, first]:
                return [
                    time_point(self.now()) + self._data_field(control & 0x7F, first)
                ]
            case [0xC8, low, 0xFD, 0x20, 0x88, high, 0xFD, 0x21] if self.mvv:
                return [memories.mvv(low & 0x0F | (high & 0x0F) << 4, self.now())]
            case [_, _, _, 0xFD, 0x20, _, _, dife, *mode, 0xFD, 0x21] if (
                not self.mvv and mode in (_LOGGER_MODES if dife & 0x80 else [[]])
            ):
                # The manual does not say what the modes do, so here they do nothing.
                return self._logger(_storage(data), _storage(data[5:]))
            case [0x88 | 0xC8, _, _, 0x7F, *rest] if len(rest) in (0, 4):
                return _read_pages(self.eeprom, _storage(data), bytes(rest))
            case [0x88 | 0xC8, _, _, 0xFF, 0x7F, *rest] if len(rest) in (0, 4):
                return _read_pages(self.extended_eeprom, _storage(data), bytes(rest))
        return None

    def _error_texts(self, block: int) -> bytes:
        texts = self.error_texts[10 * (block - 1) : 10 * block]
        string = "".join(f"{text}\0" for text in texts).encode("latin-1")
        main_error = self.values.record(19, self.now()) if block == 1 else b""
        return main_error + END + bytes([len(texts)]) + string

    def _data_field(self, control: int, first: int) -> bytes:
        values, now = self.values, self.now()
        match divmod(control, 16):
            case 1, _:
                return memories.floats(values, now, control, slice(None))
            case 2, more:
                return memories.floats(
                    values, now, control, slice(first, first + more + 1)
                )
            case 4, _:
                return END + bytes([len(self.output_list), *self.output_list])
            case 6, _:
                return values.record(86, now) + values.record(56, now)
            case 7, _:
                return END + memories.configuration(values)
        letters = "P01" if values.variant == "P" else values.variant
        return END + letters.encode().ljust(3) + (b"M" if self.mvv else b"\0")

    def _logger(self, first: int, last: int) -> list[bytes]:
        periods = range(PERIODS)
        if first != _ALL:
            periods = periods[-1:] if last == _ALL else periods[first : last + 1]
        if periods.start < PERIODS - _READ_DIRECT:
            self._ready_at = time.time() + _FETCH_SECONDS
        return memories.logger(self.values, self.now(), periods)


def _read_pages(memory: bytearray, first: int, end: bytes) -> list[bytes]:
    last = _storage(end) if end else _PAGES - 1
    return memories.eeprom_pages(bytes(memory[_pages(first, last)]))


def _pages(first: int, last: int) -> slice:
    return slice(first * PAGE_SIZE, (last + 1) * PAGE_SIZE)
