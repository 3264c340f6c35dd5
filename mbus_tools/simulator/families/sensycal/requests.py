"""Which value a record from the master adds to the output list, or presets."""

from .plant import UNITS


def _vibs(kind: str, action: str) -> set[str]:
    """Return a kind's VIBs, each followed by an object action."""
    return {
        f"{vib[:-2]}{int(vib[-2:], 16) | 0x80:02x}{action}"
        for vib, _ in UNITS[kind].values()
    }


_ADD = "0c"
_ENERGY, _AMOUNT = _vibs("energy", _ADD), _vibs("amount", _ADD)
_POWER, _FLOW = _vibs("power", _ADD), _vibs("flow", _ADD)
_MASS_FLOW = _vibs("mass_flow", _ADD)

# The DIB, the VIBs and the number. A meter takes the first row that its variant offers.
_ROWS: tuple[tuple[str, set[str], int], ...] = (
    ("05", _ENERGY, 2), ("45", _ENERGY, 8), ("8501", _ENERGY, 14),
    ("05", _AMOUNT, 4), ("45", _AMOUNT, 10), ("8501", _AMOUNT, 16),
    ("05", _AMOUNT, 3), ("45", _AMOUNT, 9), ("8501", _AMOUNT, 15),
    ("8540", _AMOUNT, 5), ("c540", _AMOUNT, 11), ("8541", _AMOUNT, 17),
    ("c501", _ENERGY, 59), ("8502", _ENERGY, 61), ("c502", _ENERGY, 62),
    ("c501", _AMOUNT, 60), ("8502", _AMOUNT, 63), ("c502", _AMOUNT, 64),
    ("05", _POWER, 20), ("45", _POWER, 70), ("8501", _POWER, 71),
    ("05", _FLOW, 21), ("45", _FLOW, 67),
    ("05", _MASS_FLOW, 23), ("05", _MASS_FLOW, 24), ("8502", _MASS_FLOW, 68),
    ("05", {"db0c", "fbdb0c"}, 25), ("05", {"df0c", "fbdf0c"}, 26),
    ("05", {"e30c", "fbe30c"}, 27), ("05", {"9bac0c", "9bad0c"}, 30),
)  # fmt: skip
_FIXED = {
    "01fd8c0c": 74, "01fd9c0c": 53, "057f": 6, "45ff0c": 12, "8501ff0c": 18,
    "058bae0c": 28, "458bae0c": 29, "04ed0c": 1, "02ecfe0c": 7, "42ecfe0c": 13,
    "0588acaf0c": 31, "05fd9b0c": 32, "45fd9b0c": 33, "04a60c": 52, "8d01fd8d0c": 55,
    "4dfd8e0c": 56, "0dfd8f0c": 54, "02fd970c": 19, "8102ff0c": 57, "c102ff0c": 58,
    "45eb0c": 65, "8501e80c": 66, "85019bad0c": 69, "c5019bad0c": 72, "c501e80c": 73,
    "05fdba0c": 75, "45fdba0c": 76, "8501fdba0c": 77, "8811ffff0c": 85, "0cf80c": 86,
    **{
        f"{dib}4{card}ff0c": 32 + 4 * card + index
        for card in range(1, 5)
        for index, dib in enumerate(("c580", "8581", "c181", "8182"))
    },
}  # fmt: skip
_COUNTER_DIBS = {2: "05", 3: "05", 4: "05", 5: "8540", 59: "c501", 60: "c501"}


def added_by(request: str) -> list[int]:
    """Return the numbers that a request in hex can mean."""
    if request in _FIXED:
        return [_FIXED[request]]
    return [
        number
        for dib, vibs, number in _ROWS
        if request.startswith(dib) and request[len(dib) :] in vibs
    ]


def preset_header(number: int, vib: bytes) -> bytes | None:
    """Return the DIB and VIB that write a counter which is sent under this VIB."""
    if number == 6:
        return b"\x05\xff\x00"
    if number not in _COUNTER_DIBS:
        return None
    if number < 6 and vib[0] != 0xFF:
        vib = bytes([*vib[:-1], vib[-1] | 0x80, 0])
    return bytes.fromhex(_COUNTER_DIBS[number]) + vib
