"""`--readings` and `--profile`: each read-out through its profile."""

from argparse import Namespace
import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from custom_components.mbus.bus import ReadOut, Session, Target
from custom_components.mbus.models import LIBRARY, Profile
from custom_components.mbus.models.catalog import headers_of, with_files
from custom_components.mbus.protocol import SecondaryAddress, Telegram

from .captures import Capture
from .errors import CommandError
from .output import print_json, print_lines, print_note
from .page import page, page_lines


class Pages:
    """Prints read-outs as device pages."""

    def __init__(self, arguments: Namespace) -> None:
        """Load the files of `--profile`, before any meter is asked."""
        self._as_json = arguments.json
        self._catalog, errors = with_files(map(Path, arguments.profile))
        if errors:
            raise CommandError("; ".join(map(str, errors)))
        self._own = {
            key: kind
            for key, kind in self._catalog.profiles.items()
            if kind is not LIBRARY.profiles.get(key)
        }

    def profile(
        self,
        address: SecondaryAddress | None,
        telegrams: Sequence[Telegram] = (),
        chosen: str | None = None,
        settings: Mapping[str, Any] | None = None,
        notes: Mapping[str, Any] | None = None,
    ) -> Profile:
        """Return a meter's profile. The files that were given win over any choice."""
        if self._catalog.pick(address, telegrams).key in self._own:
            chosen = None
        elif len(self._own) == 1:
            ((key, kind),) = self._own.items()
            chosen = chosen if headers_of(kind) else key
        return self._catalog.make(
            address, chosen, settings, telegrams=telegrams, notes=notes
        )

    async def read(self, session: Session, target: Target) -> tuple[Profile, ReadOut]:
        """Read as a poll does, and return the profile that the meter turns out to have."""
        profile, tried = self.profile(target.address), set[str]()
        while True:
            tried.add(profile.key)
            read_out = await profile.read(session, full=True)
            telegrams = read_out.telegrams
            profile = self.profile(telegrams[0].address, telegrams, notes=profile.notes)
            if profile.names_any_telegram or profile.key in tried:
                return profile, read_out
            # Only its records gave the model away, and it has its own way to be read.
            await asyncio.sleep(profile.polling.minimum_gap.total_seconds())
            await session.retarget(target)

    def read_outs(self) -> ReadOuts:
        """Return what gathers captured telegrams for these pages."""
        return ReadOuts(self)

    def show(self, profile: Profile, telegrams: Sequence[Telegram]) -> None:
        """Print one page."""
        if self._own and profile.key not in self._own:
            print_note(f"No profile of yours matches {_header(profile.address)}.")
        shown = {"header": _header(profile.address), **page(profile, telegrams)}
        if self._as_json:
            print_json(shown)
        else:
            print_lines(*page_lines(shown), "")


def _header(address: SecondaryAddress | None) -> str:
    if address is None:
        return "a reply without a header"
    return f"{address.manufacturer or '*'} {address.version:02X} {address.medium:02X}"


@dataclass(slots=True)
class ReadOuts:
    """Gathers captured telegrams meter by meter, and shows each read-out as it ends."""

    pages: Pages
    _open: dict[object, tuple[Capture, list[Telegram]]] = field(default_factory=dict)

    def add(self, capture: Capture, telegram: Telegram) -> None:
        """Take the next telegram."""
        in_download = "meter" in capture.place
        meter = capture.place["meter"] if in_download else telegram.address
        if not in_download and meter in self._open:
            before = self._open[meter][1]
            if _layout(before[-1]) == _layout(telegram):
                # A log holds a telegram twice if it was asked for again.
                before.pop()
            elif _layout(before[0]) == _layout(telegram):
                self._show(meter)
        self._open.setdefault(meter, (capture, []))[1].append(telegram)
        if not (in_download or telegram.more):
            self._show(meter)

    def finish(self) -> None:
        """Show the read-outs whose last telegram announced another."""
        for meter in list(self._open):
            self._show(meter)

    def _show(self, meter: object) -> None:
        first, telegrams = self._open.pop(meter)
        profile = self.pages.profile(
            telegrams[0].address, telegrams, first.profile, first.settings
        )
        self.pages.show(profile, telegrams)


def _layout(telegram: Telegram) -> list[bytes]:
    return [record.header.raw for record in telegram.records]
