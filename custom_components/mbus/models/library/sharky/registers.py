"""The registers that the manual lists, and what they mean."""

from ....protocol import Quantity, Record, Register, Telegram
from ...identity import identify
from ...meaning import Meaning, Storage
from ...reading import Detail, Level, Role

OPERATING_DAYS = Register(Quantity.OPERATING_TIME)
ERROR_HOURS = Register(Quantity.OPERATING_TIME, qualifiers=("in_error",))
NEXT_DUE_DATES = {
    1: Register(Quantity.DATE, storage=1, qualifiers=("future",)),
    2: Register(Quantity.DATE, storage=3, qualifiers=("future",)),
}
PERIODS = 24

_TARIFFS = range(1, 5)
_TARIFF_ROWS = {
    Quantity.TARIFF_DURATION: (
        Quantity.TARIFF_DURATION,
        Role.NET_COUNTER,
        Level.DIAGNOSTIC,
    ),
    Quantity.MANUFACTURER_SPECIFIC: (
        "tariff_definition",
        Role.INFORMATION,
        Level.DISABLED,
    ),
    Quantity.DIGITAL_OUTPUT: ("tariff_enabled", Role.INFORMATION, Level.DISABLED),
}

MEANINGS = {
    Register(Quantity.DATE, storage=1): Meaning("last_due_date_1", Role.STORED),
    ERROR_HOURS: Meaning("error_hours", Role.NET_COUNTER),
    Register(Quantity.VOLUME_FLOW, qualifiers=("leakage",)): Meaning(
        "leak_flow", Role.MEASUREMENT
    ),
    **{
        register: Meaning(f"next_due_date_{number}")
        for number, register in NEXT_DUE_DATES.items()
    },
    **{
        Register(quantity, tariff=tariff): Meaning(*row, (Detail("tariff", tariff),))
        for quantity, row in _TARIFF_ROWS.items()
        for tariff in _TARIFFS
    },
    **{
        Register(quantity, subunit=number): Meaning(
            name, Role.COUNTER, Level.MAIN, (Detail("pulse_input", number),)
        )
        for quantity, name in {
            Quantity.VOLUME: Quantity.VOLUME,
            Quantity.ENERGY: Quantity.ENERGY,
            Quantity.DIMENSIONLESS: "pulses",
        }.items()
        for number in (1, 2)
    },
}

STORAGES = {
    1: Storage(Detail("due_date_number", 1), shown=True),
    2: Storage(Detail("due_date_year_before", 1)),
    3: Storage(Detail("due_date_number", 2)),
    4: Storage(Detail("due_date_year_before", 2)),
    **{4 + back: Storage(Detail("month", back)) for back in range(1, PERIODS + 1)},
}


def corrected(record: Record) -> Record:
    """Give the next due date 2 one register: the manual has it as storage 2 and 3."""
    if record.register == Register(Quantity.DATE, storage=2, qualifiers=("future",)):
        return record.recast(NEXT_DUE_DATES[2], record.unit)
    return record


def by_register(telegram: Telegram) -> dict[Register, Record]:
    """Return a telegram's records, with one in error under its normal register."""
    found = identify([map(corrected, telegram.records)])
    return {item.register: item.record for item in found}
