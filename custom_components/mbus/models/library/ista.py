"""ista: the sensonic 3 with its calculator and flow sensor, and the P4.0 pulse adapter."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, override

from ...bus import ReadOut, Session
from ...protocol import Function, Quantity, Record, Register, Telegram, Unit
from ...protocol.commands import application_reset, set_clock
from ..commands import checked_clock
from ..faults import Fault, find_record
from ..meaning import Meaning, Storage
from ..options import COUNTS, PULSE_VALUE, Option
from ..polling import Polling
from ..profile import Operation, Profile
from ..reading import Detail, Level, Reading, Role, Shape, register_key

INTERRUPTED_SUPPLY = Option("interrupted_supply", default=False)
FAST_MODE = Option("fast_mode", default=False)

_STANDARD_READ_OUT = application_reset(0x00)
_SHORT_TELEGRAM = application_reset(0x50)
_STANDARD_TELEGRAMS = 4
_FOUND_SHORT = "found_on_short_telegram"
# A day's credit buys 122 short or 21 standard read-outs. The manual has no such pair
# for the fast mode, and with an interrupted supply a standard one costs less.
_STANDARD_COST = 122 / 21

# By interrupted supply and fast mode: short telegrams a day, and minutes between polls.
_LIMITS = {
    (False, False): (122, 15),
    (True, False): (70, 30),
    (False, True): (1440, 2),
    (True, True): (412, 5),
}

_FLOW = Register(Quantity.FLOW_TEMPERATURE)
_RETURN = Register(Quantity.RETURN_TEMPERATURE)
_DIFFERENCE = Register(Quantity.TEMPERATURE_DIFFERENCE)

_COOLING = 1
_IN_ERROR = 2
_START_VALUE = 20
_PULSE_WEIGHT_LENGTH = 6

_STORAGES = {
    1: Storage(Detail("yesterday")),
    2: Storage(Detail("due_date"), shown=True),
    **{month + 2: Storage(Detail("month", month)) for month in range(1, 15)},
}
_MEANINGS = {
    **{
        Register(quantity, storage=2): Meaning("last_due_date", Role.STORED)
        for quantity in (Quantity.DATE, Quantity.DATE_TIME)
    },
    Register(Quantity.DATE, storage=2, qualifiers=("future",)): Meaning(
        "next_due_date", level=Level.DISABLED
    ),
    Register(Quantity.ON_TIME, tariff=_IN_ERROR): Meaning(
        "time_in_error", Role.NET_COUNTER
    ),
}


def _maximum(name: str) -> Meaning:
    return Meaning(name, level=Level.DISABLED, details=(Detail("maximum"),))


_FAULTS = {
    0: Fault("pulse_increment", "F"),
    1: Fault("calculation_error", "c"),
    2: Fault("temperature_measurement", "t"),
    3: Fault("flow_measurement", "F"),
    4: Fault("battery_low", "L"),
    5: Fault("unsealed", "U"),
    6: Fault("memory_error", "SysErr"),
    7: Fault("checksum_error", "SysErr"),
}


class _Ista(Profile):
    """The M-Bus module that all four share. It rations reads."""

    own_options = (INTERRUPTED_SUPPLY, FAST_MODE)

    @property
    @override
    def polling(self) -> Polling:
        fast = bool(self.setting(FAST_MODE))
        allowance, minutes = _LIMITS[bool(self.setting(INTERRUPTED_SUPPLY)), fast]
        return Polling(
            reason="polling_ista_fast" if fast else "polling_ista",
            interval=timedelta(minutes=minutes),
            minimum_gap=timedelta(seconds=1),
            allowance=allowance,
            full_requests=_STANDARD_TELEGRAMS,
            full_request_cost=_STANDARD_COST / _STANDARD_TELEGRAMS,
        )

    @property
    @override
    def operations(self) -> Mapping[str, Operation]:
        return {"set_clock": self._set_clock}

    @override
    async def read(self, session: Session, *, full: bool) -> ReadOut:
        if _FOUND_SHORT not in self.notes:
            # Only the number of its telegrams says which choice a meter is on. Where
            # that is the standard read-out, looking costs nothing.
            found = await session.read_out(_STANDARD_TELEGRAMS) if full else None
            self.notes[_FOUND_SHORT] = bool(
                found and found.complete and len(found.telegrams) == 1
            )
            if found and len(found.telegrams) > 1:
                return found
        # The choice is sent each time, since another master may have changed it.
        await session.send(_STANDARD_READ_OUT if full else _SHORT_TELEGRAM)
        # The short telegram may end in 1F, although no other follows it.
        return await session.read_out(_STANDARD_TELEGRAMS if full else 1)

    @property
    @override
    def has_changed_meter(self) -> bool:
        return _FOUND_SHORT in self.notes

    @override
    async def release(self, session: Session) -> None:
        is_short = self.notes.get(_FOUND_SHORT)
        await session.send(_SHORT_TELEGRAM if is_short else _STANDARD_READ_OUT)

    async def _set_clock(self, session: Session, now: datetime) -> dict[str, Any]:
        await session.send(set_clock(now))
        # A P4.0's short telegram has no clock. The first standard one always does.
        self.notes.setdefault(_FOUND_SHORT, False)
        await session.send(_STANDARD_READ_OUT)
        clock = find_record([await session.request()], Quantity.DATE_TIME)
        return checked_clock(clock and clock.value, now)


class Sensonic(_Ista):
    """The sensonic 3 heat and cooling meter."""

    key = "ista_sensonic_3"
    model = "sensonic 3"
    headers = frozenset({("IST", 0xA9)})
    storages = _STORAGES
    meanings = _MEANINGS | {
        Register(Quantity.ENERGY): Meaning("heat_energy", Role.COUNTER, Level.MAIN),
        Register(Quantity.ENERGY, tariff=_COOLING): Meaning(
            "cooling_energy", Role.COUNTER, Level.MAIN
        ),
        Register(Quantity.VOLUME, tariff=_COOLING): Meaning(
            "cooling_volume", Role.COUNTER
        ),
        Register(Quantity.VOLUME, tariff=_IN_ERROR): Meaning(
            "volume_without_energy", Role.COUNTER, Level.DISABLED
        ),
        Register(Quantity.POWER, function=Function.MAXIMUM): _maximum("heat_power"),
        Register(Quantity.POWER, tariff=_COOLING, function=Function.MAXIMUM): _maximum(
            "cooling_power"
        ),
    }
    faults = _FAULTS

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        # A short telegram of twelve records ends just before the difference.
        sent = {record.register: record for record in records}
        flow, back = sent.get(_FLOW), sent.get(_RETURN)
        if _DIFFERENCE in sent or not (flow and back) or flow.unit != Unit.CELSIUS:
            return records
        value = None
        if isinstance(flow.value, Decimal) and isinstance(back.value, Decimal):
            value = flow.value - back.value
        return (*records, flow.recast(_DIFFERENCE, Unit.KELVIN)._replace(value=value))


class SensonicCalculator(Sensonic):
    """The sensonic 3 calculator."""

    key = "ista_sensonic_3_calculator"
    model = "sensonic 3 calculator"
    headers = frozenset({("IST", 0xAA)})


class SensonicFlowSensor(Sensonic):
    """The sensonic 3 flow sensor."""

    key = "ista_sensonic_3_flow_sensor"
    model = "sensonic 3 flow sensor"
    headers = frozenset({("IST", 0xAC)})


class PulseAdapter(_Ista):
    """The P4.0, which counts another meter's pulses as energy, volume or bare pulses."""

    key = "ista_p4_0"
    model = "P4.0"
    headers = frozenset({("IST", 0xAD)})
    storages = _STORAGES | {
        _START_VALUE: Storage(Detail("start_value"), shown=True, history=False)
    }
    meanings = _MEANINGS | {
        Register(Quantity.ALLOCATOR_UNITS): Meaning("pulses", Role.COUNTER, Level.MAIN),
        Register(Quantity.ALLOCATOR_UNITS, qualifiers=("per_hour",)): Meaning(
            "pulses_per_hour", Role.MEASUREMENT, Level.MAIN
        ),
        Register(
            Quantity.ALLOCATOR_UNITS,
            function=Function.MAXIMUM,
            qualifiers=("per_hour",),
        ): _maximum("pulses_per_hour"),
    }

    @property
    @override
    def options(self) -> tuple[Option, ...]:
        # Its medium is whatever the installer programmed.
        return (COUNTS, PULSE_VALUE, *self.own_options)

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        readings = super().readings(telegrams)
        data = telegrams[0].manufacturer_data
        if len(data) == _PULSE_WEIGHT_LENGTH:
            # The manual does not say how these bytes make a number.
            quantity, name = Quantity.MANUFACTURER_SPECIFIC, "pulse_weight"
            key = register_key(Register(quantity, qualifiers=(name,)))
            readings[key] = Reading(
                key=key,
                name=name,
                quantity=quantity,
                role=Role.INFORMATION,
                level=Level.DIAGNOSTIC,
                shape=Shape.TEXT,
                value=data.hex(" ").upper(),
            )
        return readings


PROFILES: tuple[type[Profile], ...] = (
    Sensonic,
    SensonicCalculator,
    SensonicFlowSensor,
    PulseAdapter,
)
