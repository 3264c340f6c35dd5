"""The header's device type (EN 13757-7), which the older standard calls medium."""

UNKNOWN_MEDIUM = "unknown"

MEDIA = {
    0x01: "oil",
    0x02: "electricity",
    0x03: "gas",
    0x04: "heat",
    0x05: "steam",
    0x06: "warm_water",
    0x07: "water",
    0x08: "heat_cost_allocator",
    0x09: "compressed_air",
    0x0A: "cooling",
    0x0B: "cooling",
    0x0C: "heat",
    0x0D: "heat_and_cooling",
    0x0E: "system_component",
    0x14: "calorific_value",
    0x15: "hot_water",
    0x16: "cold_water",
    0x17: "dual_water",
    0x18: "pressure",
    0x19: "converter",
    0x1A: "smoke_detector",
    0x1B: "room_sensor",
    0x1C: "gas_detector",
    0x20: "breaker",
    0x21: "valve",
    0x25: "display",
    0x28: "waste_water",
    0x29: "garbage",
    0x31: "system_component",
    0x32: "system_component",
    0x33: "system_component",
    0x36: "system_component",
    0x37: "system_component",
    0x38: "system_component",
}


def medium_name(code: int | None) -> str:
    """Return the key for a device type, whichever pipe it is mounted in."""
    return UNKNOWN_MEDIUM if code is None else MEDIA.get(code, UNKNOWN_MEDIUM)
