"""What a SensyCal's registers mean. Most storage numbers tell quantities apart."""

from ....protocol import Quantity, Register
from ...meaning import Meaning
from ...reading import Detail, Level, Role

type Meanings = dict[Register, Meaning]

LIST_LENGTH = Register(Quantity.DIMENSIONLESS, qualifiers=("output_list",))

_DUE_DATES = {number: Detail("due_date_number", number) for number in (1, 2)}


def _counter(name: str, *details: Detail) -> Meaning:
    return Meaning(name, Role.COUNTER, Level.MAIN, details)


def _main(name: str, *details: Detail) -> Meaning:
    return Meaning(name, Role.MEASUREMENT, Level.MAIN, details)


def _minor(name: str, *details: Detail) -> Meaning:
    return Meaning(name, Role.MEASUREMENT, Level.DISABLED, details)


def _fact(name: str, *details: Detail) -> Meaning:
    return Meaning(name, Role.INFORMATION, Level.DISABLED, details)


def _number(number: int) -> Detail:
    return Detail("number", number)


def _condensate(quantity: Quantity, name: str) -> Meanings:
    return {
        Register(quantity, 3): _counter(name),
        **{
            Register(quantity, 3 + number): Meaning(
                name, Role.STORED, Level.DISABLED, (detail,)
            )
            for number, detail in _DUE_DATES.items()
        },
    }


def _enthalpy(storage: int) -> Register:
    return Register(Quantity.ENERGY, storage, qualifiers=("enthalpy",))


def _density(storage: int) -> Register:
    return Register(Quantity.MASS, storage, qualifiers=("density",))


COMMON: Meanings = {
    **_condensate(Quantity.ENERGY, "condensate_energy"),
    **_condensate(Quantity.MASS, "condensate_mass"),
    **_condensate(Quantity.VOLUME, "condensate_volume"),
    Register(Quantity.POWER, 1): _main("condensate_power"),
    Register(Quantity.POWER, 2): _main("power_balance"),
    Register(Quantity.VOLUME_FLOW, 1): _minor("condensate_volume_flow"),
    Register(Quantity.MASS_FLOW, 4): _main("condensate_mass_flow"),
    Register(Quantity.VOLUME_FLOW, qualifiers=("base_conditions",)): _main(
        "standard_volume_flow"
    ),
    Register(Quantity.PRESSURE, 1): _main("differential_pressure"),
    Register(Quantity.PRESSURE, 2): _main(Quantity.PRESSURE),
    Register(Quantity.PRESSURE, 3): _minor("split_range_pressure"),
    _enthalpy(0): _minor("flow_enthalpy"),
    _enthalpy(1): _minor("return_enthalpy"),
    _density(0): _minor("density"),
    _density(2): _minor("condensate_density"),
    _density(3): _minor("condensate_standard_density"),
    Register(Quantity.ENERGY, qualifiers=("k_factor",)): _minor("k_factor"),
    Register(Quantity.DIMENSIONLESS, 0): _minor("l_correction"),
    Register(Quantity.DIMENSIONLESS, 1): _minor("c_correction"),
    Register(Quantity.DIMENSIONLESS, 2): _minor("z_correction"),
    **{
        Register(Quantity.DIGITAL_INPUT, number - 1): Meaning(
            "binary_input", details=(_number(number),)
        )
        for number in (1, 2)
    },
    **{
        Register(Quantity.DATE, number - 1, qualifiers=("future",)): _fact(
            Quantity.DATE, detail
        )
        for number, detail in _DUE_DATES.items()
    },
    Register(Quantity.FIRMWARE_VERSION, 1): _fact(Quantity.FIRMWARE_VERSION),
    Register(Quantity.HARDWARE_VERSION, 2): _fact(Quantity.HARDWARE_VERSION),
    Register(Quantity.SOFTWARE_VERSION): _fact("setup_software_version"),
    Register(Quantity.BAUD_RATE, qualifiers=("supported",)): _fact(
        "supported_baud_rates"
    ),
    Register(Quantity.MODEL_VERSION, qualifiers=("letter",)): _fact("device_type"),
    Register(Quantity.MANUFACTURER_SPECIFIC, 4): _fact("language_code"),
    Register(Quantity.MANUFACTURER_SPECIFIC, 5): _fact("temperature_unit_code"),
    Register(Quantity.PLAIN_TEXT): _fact("free_text"),
    LIST_LENGTH: Meaning("output_list_length"),
}

STEAM: Meanings = COMMON | {
    Register(Quantity.ENERGY): _counter("steam_energy"),
    Register(Quantity.MASS): _counter("steam_mass"),
    Register(Quantity.POWER): _main("steam_power"),
    Register(Quantity.VOLUME_FLOW): _minor("steam_volume_flow"),
    Register(Quantity.MASS_FLOW): _main("steam_mass_flow"),
    Register(Quantity.FLOW_TEMPERATURE): _main("steam_temperature"),
    Register(Quantity.RETURN_TEMPERATURE): _main("condensate_temperature"),
    Register(Quantity.PRESSURE, 2): _main("steam_pressure"),
    _enthalpy(0): _minor("steam_enthalpy"),
    _enthalpy(1): _minor("condensate_enthalpy"),
}

GAS: Meanings = COMMON | {
    Register(Quantity.VOLUME): _counter("standard_volume"),
    Register(Quantity.FLOW_TEMPERATURE): _main("gas_temperature"),
}

TWO_CHANNELS: Meanings = COMMON | {
    Register(Quantity.MASS, subunit=number - 1): _counter(
        Quantity.MASS, _number(number)
    )
    for number in (1, 2)
}

# By the qualifier that a value's place in the list gives it. What counter 3 counts is
# configured, and a balance can fall.
MARKED = {
    **{
        f"counter_{number}": _counter("counter", _number(number))
        for number in (2, 4, 5)
    },
    "counter_3": Meaning("counter", Role.NET_COUNTER, Level.MAIN, (_number(3),)),
    **{f"flow_{number}": _main("channel_flow", _number(number)) for number in (1, 2)},
    **{
        f"binary_input_{number}": Meaning("binary_input", details=(_number(number),))
        for number in (1, 2)
    },
    # The manual does not say whether these are counters or rates.
    **{
        f"input_{number}": Meaning(
            "input", level=Level.MAIN, details=(_number(number),)
        )
        for number in range(1, 7)
    },
    "input_sum": Meaning("input_sum", level=Level.MAIN),
    **{
        f"temperature_{number}": _main("input_temperature", _number(number))
        for number in range(1, 13)
    },
}
STEAM_MARKED = MARKED | {
    "counter_3": Meaning("energy_balance", Role.NET_COUNTER, Level.MAIN)
}


def card_meaning(card: int, value: int) -> Meaning:
    """Return the meaning of an option card's value, whose kind is configured."""
    return Meaning("option_card", details=(_number(card), Detail("card_value", value)))
