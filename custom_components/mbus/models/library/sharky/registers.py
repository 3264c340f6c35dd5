"""The registers that the commands and the memories refer to."""

from ....protocol import Quantity, Record, Register, Telegram
from ...identity import identify

OPERATING_DAYS = Register(Quantity.OPERATING_TIME)
ERROR_HOURS = Register(Quantity.OPERATING_TIME, qualifiers=("in_error",))
NEXT_DUE_DATES = {
    1: Register(Quantity.DATE, storage=1, qualifiers=("future",)),
    2: Register(Quantity.DATE, storage=3, qualifiers=("future",)),
}
PERIODS = 24


def corrected(record: Record) -> Record:
    """Give the next due date 2 one register: the manual has it as storage 2 and 3."""
    if record.register == Register(Quantity.DATE, storage=2, qualifiers=("future",)):
        return record.recast(NEXT_DUE_DATES[2], record.unit)
    return record


def by_register(telegram: Telegram) -> dict[Register, Record]:
    """Return a telegram's records, with one in error under its normal register."""
    found = identify([map(corrected, telegram.records)])
    return {item.register: item.record for item in found}
