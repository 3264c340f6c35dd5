"""The SensyCal's own commands."""

from collections.abc import Sequence

from ....protocol import Command
from ....protocol.commands import (
    data_send,
    set_identification as standard_identification,
)

LAST_STORAGE = 511
"""Pages and logger periods travel as storage numbers of nine bits."""
MOST_FLOATS_IN_A_RANGE = 16
LOGGER_MODES = {"single": 0x01, "reset": 0x02, "direct": 0x04}
"""The manual names these, and does not say what they do."""


def from_hex(records: str) -> Command:
    """Write records that are given in hex."""
    return data_send(bytes.fromhex(records))


CLEAR_LIST = from_hex("7f fe 0d")
RESTORE_LIST = from_hex("7f fe ff 0c")
GLOBAL_READ_OUT = from_hex("7f 7e")
SAVE_LIST = from_hex("8f 0f ff ff 03")
ACKNOWLEDGE_ERRORS = from_hex("88 01 ff 05")
ERROR_LIST = from_hex("88 01 7f")
POWER_DOWN_LIST = from_hex("c8 01 7f")


def _data_field(control: int, first: int = 0) -> Command:
    return from_hex(f"88 0f ff ff {0x80 | control:02x} {first:02x}")


DEVICE_TYPE = _data_field(0x00)
ALL_FLOATS = _data_field(0x10)
OUTPUT_LIST = _data_field(0x40)
FABRICATION_NUMBER = _data_field(0x60)
CONFIGURATION = _data_field(0x70)


def floats(first: int, last: int) -> Command:
    """Ask for a short range of the data field's values."""
    return _data_field(0x20 | last - first, first)


def set_list(numbers: Sequence[int]) -> Command:
    """Replace the output list."""
    if not numbers:
        return CLEAR_LIST
    return from_hex(f"8f 0f ff ff 02 {len(numbers):02x} {bytes(numbers).hex()}")


def error_texts(block: int) -> Command:
    """Ask for the first, second or third block of error texts."""
    return from_hex(f"88 01 ff {block:02x}")


def _storage(number: int, subunit_bit: int = 0, third_dife: int | None = None) -> str:
    low, middle, high = number & 1, number >> 1 & 0x0F, number >> 5
    dib = [0x88 | low << 6, 0x80 | subunit_bit | middle, subunit_bit | high]
    if third_dife is not None:
        dib[-1:] = 0x80 | dib[-1], third_dife
    return bytes(dib).hex()


def eeprom(first: int, last: int | None, *, extended: bool = False) -> Command:
    """Ask for pages of the EEPROM; without a last one, up to its end."""
    start = f"{_storage(first)} {'ff 7f' if extended else '7f'}"
    return from_hex(start if last is None else f"{start} {_storage(last)} 7f")


def data_logger(
    first: int = LAST_STORAGE, last: int = 0, mode: str | None = None
) -> Command:
    """Ask for logger periods. 511 as the first means all, as the last the running one."""
    end = _storage(last, 0x40, None if mode is None else LOGGER_MODES[mode])
    return from_hex(f"{_storage(first, 0x40)} fd 20 {end} fd 21")


def mvv_logger(selector: int) -> Command:
    """Ask the MVV edition for a month or an analysis."""
    return from_hex(f"c8 4{selector & 0x0F:x} fd 20 88 4{selector >> 4:x} fd 21")


def set_identification(number: str) -> Command:
    """Give the meter an identification number, which it takes leading digits first."""
    digits = standard_identification(number).data[-4:][::-1]
    return from_hex(f"8d 13 ff 00 07 a0 be 14 {digits.hex()}")
