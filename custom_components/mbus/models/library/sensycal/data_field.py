"""The data field: the computed values by number, and what the device is."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any, NamedTuple

from ....bus import Session
from ....protocol import Command, Quantity, Record, Telegram
from ...commands import Answer
from ...errors import InvalidRequestError, OperationError
from ...faults import find_record
from . import commands
from .transfer import check_range, fetch, shown, unexpected

type Describe = Callable[[Record], Answer]
"""Gives a record's quantity, value and unit, with the maker's codings resolved."""

VARIANTS = {variant[0]: variant for variant in ("W", "S", "G", "T", "P", "IR")}
"""By first letter, which is all that the output list's device type has."""

_LAST_FLOAT = 0x7F
_MODE_AND_LENGTH = b"\x02\x7f"
_CONFIGURATION_LENGTH = 25
_COUNTERS = "counter_1 counter_2 counter_3 counter_4 counter_5 counter_6"

# The values in their order, by device type. A dash is a number without a meaning.
_FLOATS = {
    "G": "standard_volume volume_flow standard_volume_flow temperature density"
    " differential_pressure differential_pressure_2 pressure z_correction epsilon"
    " c_correction",
    "IR": f"{_COUNTERS} {' '.join(f'temperature_{n}' for n in range(1, 13))} flow_temperature",
    "P01": f"{_COUNTERS} volume_flow_1 volume_flow_2",
    "P02": "flow_temperature return_temperature temperature_difference",
    "S": "steam_energy steam_mass energy_balance condensate_energy condensate_mass -"
    " steam_power steam_volume_flow steam_mass_flow steam_temperature"
    " condensate_temperature temperature_difference steam_enthalpy condensate_enthalpy"
    " steam_specific_volume differential_pressure steam_pressure condensate_volume_flow"
    " condensate_mass_flow condensate_specific_volume condensate_power power_balance -"
    " split_range_pressure l_correction c_correction pressure_2",
    "T": f"{_COUNTERS} volume_flow_1 volume_flow_2",
    "W": "energy volume counter_3 power volume_flow mass_flow flow_temperature"
    " return_temperature temperature_difference flow_enthalpy return_enthalpy density"
    " differential_pressure mean_heat_capacity - differential_pressure_2",
}


class DeviceType(NamedTuple):
    """What a SensyCal says it is."""

    letters: str
    is_mvv: bool


async def _one(session: Session, command: Command, data_length: int = 0) -> Telegram:
    """Return a field's only telegram, which starts with the meter's time."""
    telegram = (await fetch(session, command))[-1]
    first = [record.register.quantity for record in telegram.records[:1]]
    if first != [Quantity.DATE_TIME] or len(telegram.manufacturer_data) < data_length:
        raise unexpected()
    return telegram


def _device_type(telegram: Telegram) -> DeviceType:
    data = telegram.manufacturer_data
    return DeviceType(data[:3].decode("latin-1").strip("\0 "), data[3:4] == b"M")


async def read_device_type(session: Session) -> DeviceType:
    """Ask for the variant and edition."""
    return _device_type(await _one(session, commands.DEVICE_TYPE, 4))


async def read_variant(session: Session) -> str | None:
    """Ask for the variant, which a meter that is no SensyCal does not give."""
    try:
        return VARIANTS.get((await read_device_type(session)).letters[:1])
    except OperationError:
        return None


def variant_in(telegrams: Sequence[Telegram]) -> str | None:
    """Return the variant, if the output list holds the device type."""
    record = find_record(telegrams, Quantity.MODEL_VERSION)
    return VARIANTS.get(record.data.decode("latin-1")) if record else None


async def read_configuration(session: Session) -> tuple[Telegram, dict[str, Any]]:
    """Ask for the sizes of the logger, and the codes of the cards and inputs."""
    telegram = await _one(session, commands.CONFIGURATION, 23)
    data = telegram.manufacturer_data
    # The manual's table skips a place before the first of these, so a byte may be there.
    if len(data) == _CONFIGURATION_LENGTH + 1:
        data = data[1:]
    return telegram, {
        "values": data[0],
        "logger_counters": data[1],
        "logger_values": data[2],
        "logger_extremes": data[3],
        "logger_averages": data[4],
        "logger_periods": int.from_bytes(data[5:7], "little"),
        "counters": data[7],
        "option_card_codes": list(data[8:12]),
        "input_output_codes": list(data[12:22]),
        "power_data_count": data[22],
    }


async def _read_type(session: Session) -> tuple[Telegram, dict[str, Any]]:
    telegram = await _one(session, commands.DEVICE_TYPE, 4)
    letters, is_mvv = _device_type(telegram)
    return telegram, {"device_type": letters, "mvv_edition": is_mvv}


async def _read_fabrication(session: Session) -> tuple[Telegram, dict[str, Any]]:
    telegram = await _one(session, commands.FABRICATION_NUMBER)
    records = telegram.records[1:]
    return telegram, {
        str(record.register.quantity): shown(record) for record in records
    }


_FACTS: dict[str, Callable[[Session], Awaitable[tuple[Telegram, dict[str, Any]]]]] = {
    "device_type": _read_type,
    "fabrication_number": _read_fabrication,
    "configuration": read_configuration,
}
DATA_FIELDS = ("values", *_FACTS)


def floats_in(telegram: Telegram) -> Sequence[Record] | None:
    """Return the values, if this is a telegram of the data field."""
    # An output list can start with the time too, but its places mean something else.
    if [record.header.raw for record in telegram.records[1:2]] != [_MODE_AND_LENGTH]:
        return None
    return telegram.records[2:]


async def data_field(
    describe: Describe,
    session: Session,
    *,
    field: str = "values",
    first: int | None = None,
    last: int | None = None,
) -> Answer:
    """Return one of `DATA_FIELDS`. A range, counted from 0, applies to the values."""
    if field not in DATA_FIELDS:
        raise InvalidRequestError("value_not_offered", value=field)
    if field in _FACTS:
        telegram, facts = await _FACTS[field](session)
        entries = [{"name": name, "value": value} for name, value in facts.items()]
        return {"time": shown(telegram.records[0]), "entries": entries}

    wanted = check_range(first, last, 0, _LAST_FLOAT)
    letters = (await read_device_type(session)).letters
    names = dict(
        enumerate((_FLOATS.get(letters) or _FLOATS.get(letters[:1], "")).split())
    )
    is_short = len(wanted) <= commands.MOST_FLOATS_IN_A_RANGE
    telegram = await _one(
        session,
        commands.floats(wanted[0], wanted[-1]) if is_short else commands.ALL_FLOATS,
    )
    if (values := floats_in(telegram)) is None:
        raise unexpected()
    return {
        "time": shown(telegram.records[0]),
        "entries": [
            {
                "number": number,
                "name": names.get(number, "-").strip("-") or None,
                **describe(record),
            }
            for number, record in enumerate(values, wanted[0] if is_short else 0)
            if number in wanted
        ],
    }
