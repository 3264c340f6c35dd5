"""The values that an output list can hold."""

from typing import NamedTuple

from ...errors import InvalidRequestError


class Output(NamedTuple):
    """A value's number in the list, and the record that adds it."""

    number: int
    request: str | None = None
    """In hex. The unit is of no account: the meter answers in the one it is set to."""
    variant: str | None = None
    """The only variant that has it."""


CARDS = range(1, 5)
_CARD_VALUES = ("c580", "8581", "c181", "8182")

OUTPUTS = {
    "date_time": Output(1, "04ed0c"),
    "energy": Output(2, "05fb890c"),
    "mass_1": Output(3, "059b0c", "T"),
    "volume": Output(4, "05960c"),
    "mass_2": Output(5, "85409b0c", "T"),
    "counter_3": Output(6, "057f"),
    "due_date_1": Output(7, "02ecfe0c"),
    "energy_due_date_1": Output(8, "45fb890c"),
    "mass_1_due_date_1": Output(9, "459b0c", "T"),
    "volume_due_date_1": Output(10, "45960c"),
    "mass_2_due_date_1": Output(11, "c5409b0c", "T"),
    "counter_3_due_date_1": Output(12, "45ff0c"),
    "due_date_2": Output(13, "42ecfe0c"),
    "energy_due_date_2": Output(14, "8501fb890c"),
    "mass_1_due_date_2": Output(15, "85019b0c", "T"),
    "volume_due_date_2": Output(16, "8501960c"),
    "mass_2_due_date_2": Output(17, "85419b0c", "T"),
    "counter_3_due_date_2": Output(18, "8501ff0c"),
    "main_error": Output(19, "02fd970c"),
    "power": Output(20, "05ae0c"),
    "volume_flow": Output(21, "05be0c"),
    "flow_2": Output(22, None, "T"),
    "mass_flow": Output(23, "05d30c"),
    "flow_1": Output(24, None, "T"),
    "flow_temperature": Output(25, "05db0c"),
    "return_temperature": Output(26, "05df0c"),
    "temperature_difference": Output(27, "05e30c"),
    "flow_enthalpy": Output(28, "058bae0c"),
    "return_enthalpy": Output(29, "458bae0c"),
    "density": Output(30, "059bac0c"),
    "k_factor": Output(31, "0588acaf0c"),
    "binary_input_1": Output(32, "05fd9b0c"),
    "binary_input_2": Output(33, "45fd9b0c"),
    **{
        f"card_{card}_value_{value}": Output(31 + 4 * card + value, f"{dib}4{card}ff0c")
        for card in CARDS
        for value, dib in enumerate(_CARD_VALUES, 1)
    },
    "operating_time": Output(52, "04a60c"),
    "baud_rates": Output(53, "01fd9c0c"),
    "software_version": Output(54, "0dfd8f0c"),
    "hardware_version": Output(55, "8d01fd8d0c"),
    "firmware_version": Output(56, "4dfd8e0c"),
    "language": Output(57, "8102ff0c"),
    "temperature_unit": Output(58, "c102ff0c"),
    "condensate_energy": Output(59, "c501fb890c"),
    "condensate_mass": Output(60, "c5019b0c"),
    "condensate_energy_due_date_1": Output(61, "8502fb890c"),
    "condensate_energy_due_date_2": Output(62, "c502fb890c"),
    "condensate_mass_due_date_1": Output(63, "85029b0c"),
    "condensate_mass_due_date_2": Output(64, "c5029b0c"),
    "differential_pressure": Output(65, "45eb0c"),
    "pressure": Output(66, "8501e80c"),
    "condensate_volume_flow": Output(67, "45be0c"),
    "condensate_mass_flow": Output(68, "8502d30c"),
    "condensate_density": Output(69, "85019bad0c"),
    "condensate_power": Output(70, "45ae0c"),
    "power_balance": Output(71, "8501ae0c"),
    "condensate_standard_density": Output(72, "c5019bad0c"),
    "split_range_pressure": Output(73, "c501e80c"),
    "device_type": Output(74, "01fd8c0c"),
    "l_correction": Output(75, "05fdba0c"),
    "c_correction": Output(76, "45fdba0c"),
    "z_correction": Output(77, "8501fdba0c"),
    **{f"input_{number}": Output(77 + number, None, "P") for number in range(1, 7)},
    "input_sum": Output(84, None, "P"),
    "free_text": Output(85, "8811ffff0c"),
    "fabrication_number": Output(86, "0cf80c"),
}
SLUGS = {output.number: slug for slug, output in OUTPUTS.items()}


def output_of(slug: str, variant: str) -> Output:
    """Return a value by its slug, if the variant can have it."""
    output = OUTPUTS.get(slug)
    if output is None or output.variant not in (None, variant):
        raise InvalidRequestError("value_not_offered", value=slug)
    return output
