"""Which meters a profile is for, such as `ACM 10,12 02` or `* * 02 with maker 68`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
import re
from typing import Self

from ..protocol import SecondaryAddress, Telegram
from ..protocol.medium import MEDIA, UNKNOWN_MEDIUM, medium_name
from .inference import UTILITIES
from .nameplate import selected
from .selectors import Selector, parse_numbers

_ANY = "*"
_BYTE = frozenset(range(256))
_LETTERS = re.compile(r"[@-_]{3}")


@dataclass(frozen=True, kw_only=True, slots=True)
class Header:
    """The makers, versions and media of some meters, and a record that they send."""

    text: str
    makers: frozenset[str]
    """Empty for any."""
    versions: frozenset[int]
    media: frozenset[int]
    record: Selector | None = None
    pattern: str | None = None
    model: str | None = None
    """What these meters are called, where the profile covers several models."""

    @classmethod
    def parse(cls, text: str, model: str | None = None) -> Self:
        """Read a header, or raise ValueError with the part that is wrong."""
        header, has_record, condition = text.partition(" with ")
        selector, has_pattern, pattern = condition.partition("=")
        parts = re.sub(r",\s+", ",", header).split()
        if not 1 <= len(parts) <= 3:
            raise ValueError(f"'{header}' should be a maker, a version and a medium")
        makers, versions, media = (*parts, _ANY, _ANY)[:3]
        letters = frozenset(() if makers == _ANY else makers.upper().split(","))
        if not all(map(_LETTERS.fullmatch, letters)):
            raise ValueError(f"'{makers}' should be a maker's three letters")
        return cls(
            text=text,
            makers=letters,
            versions=_BYTE
            if versions == _ANY
            else frozenset(parse_numbers(versions, 16)),
            media=_BYTE if media == _ANY else _media(media),
            record=Selector.parse(selector) if has_record else None,
            pattern=pattern.strip().strip('"').casefold() if has_pattern else None,
            model=model,
        )

    @classmethod
    def of(cls, maker: str, versions: set[int], media: frozenset[str]) -> Self:
        """Return the header for a Python profile's `headers` and `media`."""
        listed = ",".join(f"{version:02X}" for version in sorted(versions))
        parts = (
            maker,
            listed if len(versions) < 255 else _ANY,
            ",".join(sorted(media)),
        )
        return cls(
            text=" ".join(parts).strip(),
            makers=frozenset({maker}),
            versions=frozenset(versions),
            media=frozenset(c for c in _BYTE if not media or medium_name(c) in media),
        )

    @property
    def breadth(self) -> tuple[int, ...]:
        """Sorts the more exact of two headers first."""
        return (
            not self.record,
            not self.pattern,
            not self.makers,
            len(self.versions),
            len(self.media),
        )

    def matches(
        self, address: SecondaryAddress | None, telegrams: Sequence[Telegram]
    ) -> bool:
        """Return whether a meter is one of these."""
        if address is None or not (
            (not self.makers or address.manufacturer in self.makers)
            and address.version in self.versions
            and address.medium in self.media
        ):
            return False
        return self.record is None or any(
            self.pattern is None
            or fnmatchcase(str(record.value).strip(" \0").casefold(), self.pattern)
            for record in selected(telegrams, self.record)
        )


def media_named(name: str) -> frozenset[int]:
    """Return the codes of a medium. `heat` and `water` cover all of their kind."""
    if name == UNKNOWN_MEDIUM:
        return _BYTE - MEDIA.keys()
    family = name in ("heat", "water")
    return frozenset(
        code
        for code, each in MEDIA.items()
        if each == name or (family and each != "steam" and UTILITIES.get(each) == name)
    )


def _media(text: str) -> frozenset[int]:
    codes = set[int]()
    for item in text.split(","):
        try:
            codes.update(media_named(item) or parse_numbers(item, 16))
        except ValueError:
            raise ValueError(
                f"'{item}' should be a medium: two hex digits, or a name such as heat"
            ) from None
    return frozenset(codes)
