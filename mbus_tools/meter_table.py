"""Write the tables of supported meters in docs/meters.md from the library.

Run it as `scripts/meter-table`.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
import re

from custom_components.mbus.models import LIBRARY, Profile
from custom_components.mbus.models.catalog import headers_of
from custom_components.mbus.models.files.schema import STANDING_PARTS
from custom_components.mbus.models.library.makers import MAKERS
from custom_components.mbus.protocol import SecondaryAddress

from .cli.page import english

PAGE = Path(__file__).parents[1] / "docs" / "meters.md"

_GENERATED = re.compile(
    r"(<!-- Written by scripts/meter-table\. -->\n).*?(<!-- End of the tables\. -->)",
    re.DOTALL,
)
_UNITS = (("h", 3600), ("min", 60), ("s", 1))


def updated(page: str) -> str:
    """Return the page with its tables as the library gives them now."""
    tables = "".join(f"{line}\n" for line in _lines())
    result, count = _GENERATED.subn(lambda found: found[1] + tables + found[2], page)
    assert count == 1
    return result


def _lines() -> Iterator[str]:
    words = english()
    titled = {
        kind.description.title or words.get(f"selector.profile.options.{key}"): kind
        for key, kind in LIBRARY.profiles.items()
        if kind is not Profile
    }
    yield from (
        "",
        _row("Meter", "Picked by", "Polls", "How sure", "Notes"),
        "|---" * 5 + "|",
    )
    for title in sorted(titled, key=str.casefold):
        kind = titled[title]
        headers = [
            f"`{each.text}` {each.model or ''}".strip() for each in headers_of(kind)
        ]
        picked = "; ".join(headers) or "Choose it yourself"
        yield _row(title, picked, _polls(kind), _standing(kind), kind.description.notes)

    names = defaultdict[str, list[str]](list)
    for header in LIBRARY.models:
        maker = ", ".join(sorted({MAKERS.get(each, each) for each in header.makers}))
        names[maker].append(f"`{header.text}` {header.model}")
    if names:
        yield from (
            "",
            "These get their name, which is secondary, and the generic profile:",
        )
        yield from ("", _row("Maker", "Models"), "|---|---|")
        for maker in sorted(names, key=str.casefold):
            yield _row(maker, "; ".join(names[maker]))
    yield ""


def _polls(kind: type[Profile]) -> str:
    # The default interval goes by the medium.
    media = next((each.media for each in headers_of(kind)), frozenset({0}))
    polling = kind(SecondaryAddress(bytes(7) + bytes([min(media)]))).polling
    parts = [_time(polling.interval)]
    if polling.minimum_gap != Profile(None).polling.minimum_gap:
        parts.append(f"{_time(polling.minimum_gap)} apart")
    if polling.allowance:
        parts.append(f"{polling.allowance} a day")
    return ", ".join(parts)


def _standing(kind: type[Profile]) -> str:
    parts = defaultdict[str, list[str]](list)
    for part in STANDING_PARTS:
        if standing := kind.description.standing.get(part):
            parts[standing].append(part)
    summary = "; ".join(f"{', '.join(each)} {how}" for how, each in parts.items())
    return summary.capitalize() or "See below"


def _time(span: timedelta) -> str:
    seconds = span.total_seconds()
    unit, size = next((each for each in _UNITS if not seconds % each[1]), _UNITS[-1])
    return f"{seconds / size:g} {unit}"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cell.replace('|', r'\|') for cell in cells)} |"


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
