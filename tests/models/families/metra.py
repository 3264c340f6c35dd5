"""The simulated ERW 700, and the examples of its manual."""

from mbus_tools.simulator.families.metra import Erw700, second_set_example

from . import NUMBER

METERS = {
    "second_set": second_set_example,
    "gas": lambda: Erw700(NUMBER, medium=0x03),
}
