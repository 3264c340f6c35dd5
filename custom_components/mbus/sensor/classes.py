"""Home Assistant's classes and precision for a reading."""

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.components.sensor.const import (
    DEVICE_CLASS_STATE_CLASSES,
    DEVICE_CLASS_UNITS,
)

from ..models import Reading, Role, Shape, Utility
from ..protocol import Quantity

_STATE_CLASSES = {
    Role.COUNTER: SensorStateClass.TOTAL,
    Role.PERIOD_COUNTER: SensorStateClass.TOTAL_INCREASING,
    Role.NET_COUNTER: SensorStateClass.TOTAL,
    Role.MEASUREMENT: SensorStateClass.MEASUREMENT,
}
_BY_SHAPE = {
    Shape.DATE: SensorDeviceClass.DATE,
    Shape.DATE_TIME: SensorDeviceClass.TIMESTAMP,
}
_BY_QUANTITY = {
    Quantity.HUMIDITY: SensorDeviceClass.HUMIDITY,
    Quantity.TEMPERATURE_DIFFERENCE: SensorDeviceClass.TEMPERATURE_DELTA,
}
_BY_QUALIFIER = {
    "content": SensorDeviceClass.VOLUME_STORAGE,
    "power_factor": SensorDeviceClass.POWER_FACTOR,
}
_BY_UTILITY: dict[Utility | None, SensorDeviceClass] = {
    Utility.WATER: SensorDeviceClass.WATER,
    Utility.GAS: SensorDeviceClass.GAS,
}
# Each of these is the only class for its units.
_BY_UNIT = (
    SensorDeviceClass.APPARENT_POWER,
    SensorDeviceClass.CURRENT,
    SensorDeviceClass.DURATION,
    SensorDeviceClass.ENERGY,
    SensorDeviceClass.FREQUENCY,
    SensorDeviceClass.POWER,
    SensorDeviceClass.PRESSURE,
    SensorDeviceClass.REACTIVE_ENERGY,
    SensorDeviceClass.REACTIVE_POWER,
    SensorDeviceClass.SIGNAL_STRENGTH,
    SensorDeviceClass.TEMPERATURE,
    SensorDeviceClass.VOLTAGE,
    SensorDeviceClass.VOLUME,
    SensorDeviceClass.VOLUME_FLOW_RATE,
    SensorDeviceClass.WEIGHT,
)

_MAX_PRECISION = 3
_MAX_TEMPERATURE_PRECISION = 2
_REAL_PRECISION = 2
_TEMPERATURES = (SensorDeviceClass.TEMPERATURE, SensorDeviceClass.TEMPERATURE_DELTA)


def state_class(reading: Reading) -> SensorStateClass | None:
    """Return how the recorder should treat the reading."""
    return _STATE_CLASSES.get(reading.role) if reading.shape is Shape.NUMBER else None


def device_class(reading: Reading) -> SensorDeviceClass | None:
    """Return the first class that fits the reading's unit and state class."""
    if reading.shape is not Shape.NUMBER:
        return _BY_SHAPE.get(reading.shape)
    own = _BY_QUANTITY.get(reading.quantity)
    if reading.quantity is Quantity.VOLUME:
        own = _BY_UTILITY.get(reading.utility)
    own = next(
        (_BY_QUALIFIER[each] for each in _BY_QUALIFIER if reading.is_a(each)), own
    )
    return next(
        (
            candidate
            for candidate in (own, *_BY_UNIT)
            if candidate
            and reading.unit in DEVICE_CLASS_UNITS[candidate]
            and state_class(reading) in {None, *DEVICE_CLASS_STATE_CLASSES[candidate]}
        ),
        None,
    )


def precision(reading: Reading) -> int | None:
    """Return the decimals that the meter sends, as far as a person wants them."""
    if reading.shape is not Shape.NUMBER:
        return None
    if not reading.resolution:
        return _REAL_PRECISION
    is_temperature = device_class(reading) in _TEMPERATURES
    most = _MAX_TEMPERATURE_PRECISION if is_temperature else _MAX_PRECISION
    return min(max(0, -reading.resolution.adjusted()), most)
