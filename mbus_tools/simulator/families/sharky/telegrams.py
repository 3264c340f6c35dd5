"""What each application-reset subcode makes the meter send, and in which coding."""

from typing import NamedTuple


class Coding(NamedTuple):
    """A BCD register."""

    size: int
    vif: str
    step: float
    """What the last digit is worth, in the units of the house."""
    tariff: int = 0
    subunit: int = 0


CODINGS = {
    "energy": Coding(4, "06", 1),
    "tariff_1": Coding(4, "06", 1, tariff=1),
    "tariff_2": Coding(4, "06", 1, tariff=2),
    "volume": Coding(4, "13", 0.001),
    "pulse_1": Coding(4, "13", 0.001, subunit=1),
    "pulse_2": Coding(4, "13", 0.001, subunit=2),
    "power": Coding(4, "2B", 0.001),
    "flow": Coding(3, "3B", 0.001),
    "flow_temperature": Coding(2, "5A", 0.1),
    "return_temperature": Coding(2, "5E", 0.1),
    "difference": Coding(2, "62", 0.1),
    "days": Coding(2, "27", 1),
    "error_hours": Coding(2, "A6 18", 1),
}

STANDARD = 0xF0
MEMORY = (0x60, 0xB0, 0xC0)

type Rows = tuple[tuple[str, int], ...]


def _rows(names: str, storage: int = 0) -> Rows:
    return tuple((name, storage) for name in names.split())


_TEMPERATURES = "flow_temperature return_temperature"
_CURRENT = f"energy tariff_1 tariff_2 volume power flow {_TEMPERATURES}"
_STORED = "energy volume tariff_1 tariff_2 date"
_WITH_DUE_DATES = (
    _rows(f"{_CURRENT} difference days clock")
    + _rows(f"{_STORED} next_date", 1)
    + _rows(f"{_STORED} next_date", 3)
)
_ALL = _WITH_DUE_DATES + _rows("pulse_1 pulse_2")
_USER_DATA = _WITH_DUE_DATES + _rows(_STORED, 2) + _rows(_STORED, 4)

# The manual gives no coding for the last four items of 20, so they are left out.
TELEGRAMS: dict[int, Rows] = {
    0x00: _ALL,
    0x10: _USER_DATA,
    0x20: _rows("clock energy tariff_1")
    + _rows("energy tariff_1 date next_date", 1)
    + _rows(f"volume {_TEMPERATURES} flow power"),
    0x30: _rows(f"energy volume flow {_TEMPERATURES} tariff_1 error_hours")
    + _rows("pulse_1 pulse_2 tariff_2_active"),
    0x40: _rows("energy volume tariff_1 tariff_2 pulse_1 days error_hours")
    + _rows(f"flow power {_TEMPERATURES}")
    + _rows("date energy volume pulse_1 tariff_1 days error_hours", 5),
    0x50: _rows(f"{_CURRENT} days error_hours"),
    0x70: _USER_DATA,
    0x80: _rows("clock")
    + _rows("next_date", 1)
    + _rows("next_date", 3)
    + _rows("software"),
    0xD0: _rows("energy clock"),
    0xE0: _ALL,
    STANDARD: _rows(f"energy volume flow power {_TEMPERATURES} error_hours")
    + _rows("energy date", 1),
}
