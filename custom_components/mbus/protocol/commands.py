"""What a master can send with SND_UD, as far as the standard defines it."""

from dataclasses import dataclass
from datetime import datetime
import re

from .address import MAX_PRIMARY_ADDRESS, SecondaryAddress
from .frame import MAX_DATA_LENGTH
from .timepoint import encode_date_time

BAUD_RATES = (300, 600, 1200, 2400, 4800, 9600, 19200, 38400)

APPLICATION_RESET = 0x50
DATA_SEND = 0x51
SELECTION = 0x52
SELECTION_MSB_FIRST = 0x56
SET_300_BAUD = 0xB8


@dataclass(frozen=True, slots=True)
class Command:
    """The CI field and data of one SND_UD."""

    ci: int
    data: bytes = b""

    def __post_init__(self) -> None:
        """Refuse what does not fit a frame."""
        if len(self.data) > MAX_DATA_LENGTH:
            raise ValueError(f"a frame holds at most {MAX_DATA_LENGTH} bytes of data")


def application_reset(subcode: int | None = None) -> Command:
    """Reset the meter's choice of telegram, or with a subcode choose one."""
    return Command(APPLICATION_RESET, b"" if subcode is None else bytes([subcode]))


def data_send(records: bytes) -> Command:
    """Write records to the meter."""
    return Command(DATA_SEND, records)


def set_clock(moment: datetime) -> Command:
    """Set the meter's date and time, to the minute."""
    return data_send(b"\x04\x6d" + encode_date_time(moment))


def set_primary_address(address: int) -> Command:
    """Give the meter a primary address."""
    if not 0 <= address <= MAX_PRIMARY_ADDRESS:
        raise ValueError(f"a primary address is 0 to {MAX_PRIMARY_ADDRESS}")
    return data_send(bytes([0x01, 0x7A, address]))


def set_identification(number: str) -> Command:
    """Give the meter an identification number."""
    if not re.fullmatch(r"[0-9]{8}", number):
        raise ValueError("an identification number has eight digits")
    return data_send(b"\x0c\x79" + SecondaryAddress.from_text(number).raw[:4])


def set_baud_rate(baudrate: int) -> Command:
    """Switch the meter's speed. It still acknowledges at the old one."""
    return Command(SET_300_BAUD + BAUD_RATES.index(baudrate))
