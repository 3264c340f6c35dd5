"""The fixed data structure (CI 73 and 77) of early meters: two counters."""

from decimal import Decimal

from .coding import Coding, decoder_for
from .errors import MalformedError
from .quantity import Quantity
from .record import Record, RecordHeader, Register
from .units import Unit
from .vif import PRIMARY, Table, ValueInformation

_LENGTH = 16
_BINARY = 0x01
_STORED = 0x02
_SAME_BUT_HISTORIC = 0x3E

# These media are another one's code plus "most significant byte first".
_MODE_2_MEDIA = {0xA: 0x3, 0xB: 0x4, 0xC: 0x6, 0xD: 0x7, 0xE: 0x8}

_UNITS: Table = {
    first + step: ValueInformation(quantity, unit, Decimal(1).scaleb(exponent + step))
    for first, quantity, unit, exponent in (
        (0x02, Quantity.ENERGY, Unit.KILOWATT_HOUR, -3),
        (0x0B, Quantity.ENERGY, Unit.GIGAJOULE, -6),
        (0x14, Quantity.POWER, Unit.WATT, 0),
        (0x1D, Quantity.POWER, Unit.GIGAJOULE_PER_HOUR, -6),
        (0x26, Quantity.VOLUME, Unit.CUBIC_METER, -6),
        (0x2F, Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, -6),
    )
    for step in range(9)
} | {
    0x38: PRIMARY[0x64],
    0x39: PRIMARY[0x6E],
    0x3F: ValueInformation(Quantity.DIMENSIONLESS),
}


def _medium_code(data: bytes) -> int:
    if len(data) not in (_LENGTH, _LENGTH + 1):  # A filler may follow.
        raise MalformedError(f"the fixed structure has 16 bytes, not {len(data)}")
    return data[6] >> 6 | data[7] >> 6 << 2


def fixed_medium(data: bytes) -> int:
    """Return the medium, which is spread over the two unit bytes."""
    code = _medium_code(data)
    return _MODE_2_MEDIA.get(code, code)


def parse_counters(data: bytes, *, msb_first: bool) -> tuple[Record, ...]:
    """Return both counters as records."""
    msb_first |= _medium_code(data) in _MODE_2_MEDIA
    status = data[5]
    coding = Coding.INTEGER if status & _BINARY else Coding.BCD
    records = []
    for unit_byte, field in ((data[6], data[8:12]), (data[7], data[12:16])):
        historic = unit_byte & 0x3F == _SAME_BUT_HISTORIC
        code = (data[6] if historic else unit_byte) & 0x3F
        info = _UNITS.get(code) or ValueInformation(
            Quantity.UNKNOWN, qualifiers=(f"code_{code:02x}",)
        )
        storage = int(historic or bool(status & _STORED))
        register = Register(info.quantity, storage, qualifiers=info.qualifiers)
        header = RecordHeader(bytes([unit_byte]), register, info, coding)
        ordered = field[::-1] if msb_first else field
        value = decoder_for(coding, info.form, void=False)(ordered, info.scale)
        records.append(Record(header, value, ordered))
    return tuple(records)
