"""Kamstrup's MULTICAL 302, 303, 403 and 603."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import override

from ...protocol import Quantity, Record, Register, Telegram
from ..faults import Fault, bit_faults, find_record, flags_of
from ..heat_meter import HeatMeter
from ..meaning import Meaning
from ..polling import Polling
from ..profile import Profile

_INFO_CODE = Register(Quantity.MANUFACTURER_SPECIFIC, qualifiers=("code_22",))

# The bits of record FF 22. Sensor t1 is sent as the flow temperature, t2 as the return.
_INFO_BITS = {
    0: Fault("supply_lost"),
    1: Fault("battery_low"),
    2: Fault("external_alarm"),
    3: Fault("flow_temperature_sensor_open"),
    4: Fault("return_temperature_sensor_open"),
    5: Fault("flow_temperature_sensor_shorted"),
    6: Fault("return_temperature_sensor_shorted"),
    7: Fault("temperature_difference_invalid"),
    8: Fault("air_in_pipe"),
    9: Fault("reverse_flow"),
    11: Fault("flow_overload"),
    12: Fault("leak_input_a"),
    13: Fault("leak_input_b"),
    14: Fault("external_alarm_input_a"),
    15: Fault("external_alarm_input_b"),
    16: Fault("flow_sensor_communication"),
    17: Fault("flow_sensor_pulse_figure"),
    18: Fault("leak_input_a2"),
    19: Fault("leak_input_b2"),
    20: Fault("third_temperature_sensor_open"),
    21: Fault("third_temperature_sensor_shorted"),
    22: Fault("second_flow_sensor_communication"),
    23: Fault("second_flow_sensor_pulse_figure"),
    24: Fault("second_flow_sensor_air"),
    25: Fault("second_flow_sensor_reverse_flow"),
    27: Fault("second_flow_sensor_overload"),
    28: Fault("burst"),
    29: Fault("burst_inwards"),
    30: Fault("leak"),
    31: Fault("leak_inwards"),
}
# The 302 sends FD 17 instead. Its own table is unknown, so of the older models' bits
# only those of the supply and the two temperature sensors are named.
_ERROR_BITS = {
    0: Fault("supply_lost"),
    2: Fault("return_temperature_sensor_out_of_range"),
    3: Fault("flow_temperature_sensor_out_of_range"),
}

_HOURLY = Polling(reason="polling_multical", interval=timedelta(hours=1))
_FREQUENT = Polling(
    reason="polling_multical_403",
    interval=timedelta(minutes=5),
    minimum_gap=timedelta(seconds=10),
)


def _info_bits(bits: Iterable[int]) -> dict[int, Fault]:
    return {bit: _INFO_BITS[bit] for bit in bits if bit in _INFO_BITS}


_MEANINGS = {**HeatMeter.meanings, _INFO_CODE: Meaning("info_code")}

# Either record may come, so these numbers are no bits.
_COMMON_FAULTS = dict(
    enumerate((*_info_bits(range(16)).values(), _ERROR_BITS[2], _ERROR_BITS[3]))
)


class Multical(HeatMeter):
    """A MULTICAL whose model the header does not give away, so it may be a 302."""

    key = "kamstrup_multical"
    model = "MULTICAL"
    headers = frozenset({("KAM", 0x30), ("KAM", 0x34), ("KAM", 0x35)})
    meanings = _MEANINGS
    faults = _COMMON_FAULTS

    @property
    @override
    def polling(self) -> Polling:
        return _HOURLY

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        for record in records:
            # The top bit of the info code is a fault, not a sign.
            flags = flags_of(record) if record.register == _INFO_CODE else None
            yield record if flags is None else record._replace(value=Decimal(flags))

    @override
    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        info = find_record(telegrams, _INFO_CODE.quantity, *_INFO_CODE.qualifiers)
        record = info or find_record(telegrams, Quantity.ERROR_FLAGS)
        if (flags := flags_of(record)) is None:
            return None
        return bit_faults(flags, _INFO_BITS if info else _ERROR_BITS)


class Multical302(Multical):
    """The MULTICAL 302, whose battery life is halved by a read every five minutes."""

    key = "kamstrup_multical_302"
    model = "MULTICAL 302"
    headers = frozenset()
    faults = _ERROR_BITS


class Multical303(Multical):
    """The MULTICAL 303."""

    key = "kamstrup_multical_303"
    model = "MULTICAL 303"
    headers = frozenset({("KAM", 0x40)})
    faults = _info_bits((0, 1, *range(3, 12)))


class Multical403(Multical):
    """The MULTICAL 403."""

    key = "kamstrup_multical_403"
    model = "MULTICAL 403"
    headers = frozenset()
    faults = _info_bits(range(16))

    @property
    @override
    def polling(self) -> Polling:
        return _FREQUENT


class Multical603(Multical403):
    """The MULTICAL 603."""

    key = "kamstrup_multical_603"
    model = "MULTICAL 603"
    faults = _INFO_BITS


PROFILES: tuple[type[Profile], ...] = (
    Multical,
    Multical302,
    Multical303,
    Multical403,
    Multical603,
)
