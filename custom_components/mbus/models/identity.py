"""Which register each record of a read-out stands for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..protocol import Function, Quantity, Record, Register, Value
from ..protocol.redaction import SECRETS
from .reading import register_key
from .selectors import Sent, code_of, text_qualifier

_HUMIDITY_TEXTS = frozenset({"%rh", "%rf", "% rh", "rh%"})
_LAST_STATUS = 0x1F
# No data, overflow, underflow and data error.
_VOID_STATUSES = ("15", "16", "17", "18")


class Identified(NamedTuple):
    """A record under the register that it stands for."""

    register: Register
    record: Record
    occurrence: int
    """Some meters send one header for several values, such as three phases."""
    repeated: bool
    """Whether an earlier telegram of the read-out had this register too."""
    in_error: bool = False
    """Whether it was sent as a value during an error, and so has none."""
    sent_value: Value = None

    @property
    def sent(self) -> Sent:
        """What a selector looks at."""
        coding = self.record.header.coding
        return Sent(self.register, self.occurrence, coding, self.in_error)


def identify(pages: Iterable[Iterable[Record]]) -> Iterator[Identified]:
    """Identify the records of a read-out, given telegram by telegram."""
    named = [
        [_by_text(record) for record in page if record.register.quantity not in SECRETS]
        for page in pages
    ]
    sent = {record.register for page in named for record in page}
    seen = Counter[Register]()
    for page in named:
        earlier = set(seen)
        for record in page:
            register, value = record.register, record.value
            normal = replace(register, function=Function.INSTANTANEOUS)
            if register.function is Function.ERROR and normal not in sent:
                if seen[normal]:
                    # With two in error there is no telling which is the stand-in.
                    continue
                # Error flags are the one value that holds "during an error".
                if register.quantity is not Quantity.ERROR_FLAGS:
                    value = None
                register = normal
            seen[register] += 1
            yield Identified(
                register,
                record._replace(value=value),
                seen[register],
                register in earlier,
                register != record.register,
                record.value,
            )


def _by_text(record: Record) -> Record:
    """Make a plain-text VIF's text a part of the register, since it is no sure unit."""
    register = record.register
    if register.quantity is not Quantity.PLAIN_TEXT or not record.unit:
        return record
    if record.unit.lower() in _HUMIDITY_TEXTS:
        return record.recast(replace(register, quantity=Quantity.HUMIDITY), "%")
    qualifiers = (text_qualifier(record.unit), *register.qualifiers)
    return record.recast(replace(register, qualifiers=qualifiers), None)


def without_status(record: Record) -> Record:
    """Take a status in the last VIFE of a maker's code out of the register.

    It is left as 00, "no error", which is the key that such a value has always had.
    """
    register = record.register
    if not _has_status(register):
        return record
    *others, code = register.qualifiers
    if code.endswith("00"):
        return record
    good = replace(register, qualifiers=(*others, f"{code[:-2]}00"))
    return record.recast(good, record.unit)._replace(value=None)


def keys_with_status(register: Register, occurrence: int) -> tuple[str, ...]:
    """Return the keys that a register has while its status says it has no value."""
    if not _has_status(register):
        return ()
    *others, code = register.qualifiers
    return tuple(
        register_key(
            replace(register, qualifiers=(*others, code[:-2] + status)), occurrence
        )
        for status in _VOID_STATUSES
    )


def _has_status(register: Register) -> bool:
    """Whether a maker's code ends in a status. The byte after an FF is never one."""
    *_, last = code_of(register) or ((),)
    return len(last) > 1 and last[-1] <= _LAST_STATUS
