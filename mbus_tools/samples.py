"""Sample replies for the benchmarks and the fuzzer."""

from .simulator.families import demo_meters


def simulated_replies() -> list[bytes]:
    """Return each telegram of each of the demo's meters, as a whole frame."""
    return [
        meter.frame(records) for meter in demo_meters() for records in meter.telegrams()
    ]
