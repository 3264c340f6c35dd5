"""Which register each record of a read-out stands for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..protocol import Function, Quantity, Record, Register
from ..protocol.redaction import SECRETS

_HUMIDITY_TEXTS = frozenset({"%rh", "%rf", "% rh", "rh%"})


class Identified(NamedTuple):
    """A record under the register that it stands for."""

    register: Register
    record: Record
    occurrence: int
    """Some meters send one header for several values, such as three phases."""
    repeated: bool
    """Whether an earlier telegram of the read-out had this register too."""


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
            )


def _by_text(record: Record) -> Record:
    """Make a plain-text VIF's text a part of the register, since it is no sure unit."""
    register = record.register
    if register.quantity is not Quantity.PLAIN_TEXT or not record.unit:
        return record
    if record.unit.lower() in _HUMIDITY_TEXTS:
        return record.recast(replace(register, quantity=Quantity.HUMIDITY), "%")
    qualifier = f"text_{record.unit.encode('latin-1', 'replace').hex()}"
    qualifiers = (qualifier, *register.qualifiers)
    return record.recast(replace(register, qualifiers=qualifiers), None)
