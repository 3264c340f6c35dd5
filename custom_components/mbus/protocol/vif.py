"""The primary VIF table and its extensions FB and FD (EN 13757-3)."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, StrEnum, auto

from .quantity import Quantity
from .units import Unit


class Form(Enum):
    """How a quantity's data bytes are read."""

    NUMBER = auto()
    NATURAL = auto()  # Type C: unsigned, and all ones means "invalid".
    UNSIGNED = auto()  # Flags and codes, of which all ones is one.
    IDENTIFIER = auto()  # BCD is a string of digits, which may be A to F.
    TIME_POINT = auto()


class CompactProfile(StrEnum):
    """The kinds of record that hold a series. Each is also the register's qualifier."""

    FORWARD = "compact_profile"
    WITH_REGISTERS = "compact_profile_with_registers"
    INVERSE = "inverse_compact_profile"


@dataclass(frozen=True, slots=True)
class ValueInformation:
    """What a VIF and its VIFEs say about a value."""

    quantity: Quantity
    unit: str | None = None
    scale: Decimal = Decimal(1)
    form: Form = Form.NUMBER
    qualifiers: tuple[str, ...] = ()
    """What makes this another thing than the plain quantity."""
    error: str | None = None
    """The record error that voids the value."""
    profile: CompactProfile | None = None
    """Set if the data are a series of such values."""


type Table = dict[int, ValueInformation]

DURATION_UNITS = (Unit.SECOND, Unit.MINUTE, Unit.HOUR, Unit.DAY)
CALENDAR_UNITS = (*DURATION_UNITS, Unit.MONTH, Unit.YEAR)


def _decades(
    first: int, last: int, quantity: Quantity, unit: Unit | None, scale: str
) -> Table:
    """Return codes that each count in ten times the steps of the one before."""
    return {
        code: ValueInformation(quantity, unit, Decimal(scale).scaleb(code - first))
        for code in range(first, last + 1)
    }


def _durations(
    first: int, quantity: Quantity, units: tuple[Unit, ...] = DURATION_UNITS
) -> Table:
    return {
        code: ValueInformation(quantity, unit) for code, unit in enumerate(units, first)
    }


def _unscaled(form: Form, quantities: dict[int, Quantity]) -> Table:
    return {
        code: ValueInformation(quantity, form=form)
        for code, quantity in quantities.items()
    }


PRIMARY: Table = {
    **_decades(0x00, 0x07, Quantity.ENERGY, Unit.KILOWATT_HOUR, "1e-6"),
    **_decades(0x08, 0x0F, Quantity.ENERGY, Unit.GIGAJOULE, "1e-9"),
    **_decades(0x10, 0x17, Quantity.VOLUME, Unit.CUBIC_METER, "1e-6"),
    **_decades(0x18, 0x1F, Quantity.MASS, Unit.KILOGRAM, "1e-3"),
    **_durations(0x20, Quantity.ON_TIME),
    **_durations(0x24, Quantity.OPERATING_TIME),
    **_decades(0x28, 0x2F, Quantity.POWER, Unit.WATT, "1e-3"),
    **_decades(0x30, 0x37, Quantity.POWER, Unit.GIGAJOULE_PER_HOUR, "1e-9"),
    **_decades(0x38, 0x3F, Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, "1e-6"),
    # These two ranges count per minute and per second.
    **_decades(0x40, 0x47, Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, "6e-6"),
    **_decades(0x48, 0x4F, Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, "36e-7"),
    **_decades(0x50, 0x57, Quantity.MASS_FLOW, Unit.KILOGRAM_PER_HOUR, "1e-3"),
    **_decades(0x58, 0x5B, Quantity.FLOW_TEMPERATURE, Unit.CELSIUS, "1e-3"),
    **_decades(0x5C, 0x5F, Quantity.RETURN_TEMPERATURE, Unit.CELSIUS, "1e-3"),
    **_decades(0x60, 0x63, Quantity.TEMPERATURE_DIFFERENCE, Unit.KELVIN, "1e-3"),
    **_decades(0x64, 0x67, Quantity.EXTERNAL_TEMPERATURE, Unit.CELSIUS, "1e-3"),
    **_decades(0x68, 0x6B, Quantity.PRESSURE, Unit.BAR, "1e-3"),
    **_unscaled(Form.TIME_POINT, {0x6C: Quantity.DATE, 0x6D: Quantity.DATE_TIME}),
    0x6E: ValueInformation(Quantity.ALLOCATOR_UNITS),
    **_durations(0x70, Quantity.AVERAGING_DURATION),
    **_durations(0x74, Quantity.ACTUALITY_DURATION),
    **_unscaled(
        Form.IDENTIFIER,
        {0x78: Quantity.FABRICATION_NUMBER, 0x79: Quantity.IDENTIFICATION},
    ),
    0x7A: ValueInformation(Quantity.BUS_ADDRESS, form=Form.UNSIGNED),
}

# Codes 22 to 26 and those in °F left the standard, but meters still send them.
EXTENSION_FB: Table = {
    **_decades(0x00, 0x01, Quantity.ENERGY, Unit.KILOWATT_HOUR, "1e2"),
    **_decades(0x02, 0x03, Quantity.REACTIVE_ENERGY, Unit.KILOVAR_HOUR, "1"),
    **_decades(0x04, 0x05, Quantity.APPARENT_ENERGY, Unit.KILOVOLT_AMPERE_HOUR, "1"),
    **_decades(0x08, 0x09, Quantity.ENERGY, Unit.GIGAJOULE, "1e-1"),
    **_decades(0x0C, 0x0F, Quantity.ENERGY, Unit.GIGACALORIE, "1e-4"),
    **_decades(0x10, 0x11, Quantity.VOLUME, Unit.CUBIC_METER, "1e2"),
    **_decades(0x14, 0x17, Quantity.REACTIVE_POWER, Unit.VAR, "1"),
    **_decades(0x18, 0x19, Quantity.MASS, Unit.KILOGRAM, "1e5"),
    **_decades(0x1A, 0x1B, Quantity.HUMIDITY, Unit.PERCENT, "1e-1"),
    0x20: ValueInformation(Quantity.VOLUME, Unit.CUBIC_FOOT),
    0x21: ValueInformation(Quantity.VOLUME, Unit.CUBIC_FOOT, Decimal("0.1")),
    **_decades(0x22, 0x23, Quantity.VOLUME, Unit.GALLON, "1e-1"),
    0x24: ValueInformation(
        Quantity.VOLUME_FLOW, Unit.GALLON_PER_MINUTE, Decimal("0.001")
    ),
    0x25: ValueInformation(Quantity.VOLUME_FLOW, Unit.GALLON_PER_MINUTE),
    0x26: ValueInformation(Quantity.VOLUME_FLOW, Unit.GALLON_PER_HOUR),
    **_decades(0x28, 0x29, Quantity.POWER, Unit.WATT, "1e5"),
    0x2A: ValueInformation(Quantity.PHASE_ANGLE_VOLTAGE, Unit.DEGREE, Decimal("0.1")),
    0x2B: ValueInformation(Quantity.PHASE_ANGLE_CURRENT, Unit.DEGREE, Decimal("0.1")),
    **_decades(0x2C, 0x2F, Quantity.FREQUENCY, Unit.HERTZ, "1e-3"),
    **_decades(0x30, 0x31, Quantity.POWER, Unit.GIGAJOULE_PER_HOUR, "1e-1"),
    **_decades(0x34, 0x37, Quantity.APPARENT_POWER, Unit.VOLT_AMPERE, "1"),
    **_decades(0x58, 0x5B, Quantity.FLOW_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x5C, 0x5F, Quantity.RETURN_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x60, 0x63, Quantity.TEMPERATURE_DIFFERENCE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x64, 0x67, Quantity.EXTERNAL_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x70, 0x73, Quantity.TEMPERATURE_LIMIT, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x74, 0x77, Quantity.TEMPERATURE_LIMIT, Unit.CELSIUS, "1e-3"),
    **_decades(0x78, 0x7F, Quantity.CUMULATED_MAXIMUM_POWER, Unit.WATT, "1e-3"),
}

EXTENSION_FD: Table = {
    **_decades(0x00, 0x03, Quantity.CREDIT, None, "1e-3"),
    **_decades(0x04, 0x07, Quantity.DEBIT, None, "1e-3"),
    **_unscaled(
        Form.IDENTIFIER,
        {
            0x0A: Quantity.MANUFACTURER,
            0x0B: Quantity.PARAMETER_SET,
            0x0C: Quantity.MODEL_VERSION,
            0x0D: Quantity.HARDWARE_VERSION,
            0x0E: Quantity.FIRMWARE_VERSION,
            0x0F: Quantity.SOFTWARE_VERSION,
            0x10: Quantity.CUSTOMER_LOCATION,
            0x11: Quantity.CUSTOMER,
            0x12: Quantity.ACCESS_CODE_USER,
            0x13: Quantity.ACCESS_CODE_OPERATOR,
            0x14: Quantity.ACCESS_CODE_SYSTEM_OPERATOR,
            0x15: Quantity.ACCESS_CODE_DEVELOPER,
            0x16: Quantity.PASSWORD,
            0x19: Quantity.SECURITY_KEY,
            0x2A: Quantity.OPERATOR_DATA,
            0x3B: Quantity.DATA_CONTAINER,
            0x67: Quantity.SUPPLIER_INFORMATION,
            0x76: Quantity.DATA_CONTAINER,
        },
    ),
    **_unscaled(
        Form.UNSIGNED,
        {
            0x08: Quantity.ACCESS_NUMBER,
            0x09: Quantity.MEDIUM,
            0x17: Quantity.ERROR_FLAGS,
            0x18: Quantity.ERROR_MASK,
            0x1A: Quantity.DIGITAL_OUTPUT,
            0x1B: Quantity.DIGITAL_INPUT,
            0x1D: Quantity.RESPONSE_DELAY,
            0x1E: Quantity.RETRIES,
            0x1F: Quantity.REMOTE_CONTROL,
            0x20: Quantity.FIRST_STORAGE,
            0x21: Quantity.LAST_STORAGE,
            0x22: Quantity.STORAGE_BLOCK_SIZE,
            0x23: Quantity.TARIFF_DESCRIPTOR,
            0x2B: Quantity.SECOND,
            0x60: Quantity.RESET_COUNTER,
            0x61: Quantity.CUMULATION_COUNTER,
            0x62: Quantity.CONTROL_SIGNAL,
            0x63: Quantity.DAY_OF_WEEK,
            0x64: Quantity.WEEK_NUMBER,
            0x66: Quantity.PARAMETER_ACTIVATION,
            0x72: Quantity.DAYLIGHT_SAVING,
            0x73: Quantity.LISTENING_WINDOW,
            0x75: Quantity.STOP_COUNTER,
        },
    ),
    **_unscaled(
        Form.TIME_POINT,
        {
            0x30: Quantity.TARIFF_START,
            0x65: Quantity.DAY_CHANGE,
            0x70: Quantity.BATTERY_CHANGE_DATE,
        },
    ),
    0x1C: ValueInformation(Quantity.BAUD_RATE, Unit.BAUD, form=Form.UNSIGNED),
    **_durations(0x24, Quantity.STORAGE_INTERVAL, CALENDAR_UNITS),
    **_durations(0x2C, Quantity.TIME_SINCE_READOUT),
    **_durations(0x31, Quantity.TARIFF_DURATION, DURATION_UNITS[1:]),
    **_durations(0x34, Quantity.TARIFF_PERIOD, CALENDAR_UNITS),
    0x3A: ValueInformation(Quantity.DIMENSIONLESS),
    **_durations(0x3C, Quantity.TRANSMISSION_PERIOD),
    **_decades(0x40, 0x4F, Quantity.VOLTAGE, Unit.VOLT, "1e-9"),
    **_decades(0x50, 0x5F, Quantity.CURRENT, Unit.AMPERE, "1e-12"),
    **_durations(0x68, Quantity.TIME_SINCE_CUMULATION, CALENDAR_UNITS[2:]),
    **_durations(0x6C, Quantity.BATTERY_OPERATING_TIME, CALENDAR_UNITS[2:]),
    0x71: ValueInformation(Quantity.SIGNAL_STRENGTH, Unit.DECIBEL_MILLIWATT),
    0x74: ValueInformation(Quantity.BATTERY_REMAINING, Unit.DAY),
}

EXTENSION_FD_FD: Table = {
    0x00: ValueInformation(Quantity.SELECTED_APPLICATION, form=Form.UNSIGNED),
    **_durations(0x02, Quantity.BATTERY_REMAINING, CALENDAR_UNITS[4:]),
}

# By the bytes that lead to each table, longest first. EF is reserved and so empty.
TABLES: dict[bytes, Table] = {
    b"\xfd\xfd": EXTENSION_FD_FD,
    b"\xfd": EXTENSION_FD,
    b"\xfb": EXTENSION_FB,
    b"\xef": {},
    b"": PRIMARY,
}

# What VIFE 3D makes of a primary VIF. The others have no sure non-metric unit.
NON_METRIC: Table = {
    **_decades(0x00, 0x07, Quantity.ENERGY, Unit.BTU, "1"),
    **_decades(0x10, 0x17, Quantity.VOLUME, Unit.GALLON, "1e-3"),
    **_decades(0x38, 0x3F, Quantity.VOLUME_FLOW, Unit.GALLON_PER_HOUR, "1e-3"),
    **_decades(0x40, 0x47, Quantity.VOLUME_FLOW, Unit.GALLON_PER_MINUTE, "1e-4"),
    **_decades(0x58, 0x5B, Quantity.FLOW_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x5C, 0x5F, Quantity.RETURN_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x60, 0x63, Quantity.TEMPERATURE_DIFFERENCE, Unit.FAHRENHEIT, "1e-3"),
    **_decades(0x64, 0x67, Quantity.EXTERNAL_TEMPERATURE, Unit.FAHRENHEIT, "1e-3"),
}
