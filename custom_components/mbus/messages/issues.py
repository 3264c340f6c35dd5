"""Repair issues: a meter that stays silent, a counter that went back, a lost file.

Home Assistant adds issues' ids, and the texts of persistent ones, to diagnostics. So
none is persistent, and no id has a meter's number in it.
"""

from collections.abc import Mapping
import time

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..bus import BusError, PortError
from ..const import DOMAIN
from ..meter.totals import Cause, Total
from ..models import Reading
from ..protocol import DecodeError, MissingKeyError, WrongKeyError
from ..storage.memory import MeterMemory
from .errors import error_key
from .texts import Texts, escaped, name_placeholders

KEY_ERRORS = (MissingKeyError, WrongKeyError)
"""These will not pass by themselves, so their issue does not wait."""

_NOTICE_SECONDS = 30 * 86400
_FIXABLE = frozenset({"meter_silent"})
_STEP_ISSUES = {Cause.RESET: "counter_went_back", Cause.JUMP: "counter_jumped"}


class MeterIssues:
    """Raises one meter's issues, and takes them back."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        subentry: ConfigSubentry,
        texts: Texts,
    ) -> None:
        """Speak for this meter on this bus."""
        self._hass = hass
        self._entry = entry
        self._subentry = subentry
        self._texts = texts
        self._bus_id = f"{entry.entry_id}-silent"
        self._meter_id = f"{subentry.subentry_id}-silent"
        self._groups: dict[str, set[str]] = {}

    @callback
    def async_report_silence(self, error: BusError | DecodeError) -> None:
        """Raise an issue for the meter or, if the port is at fault, one for all."""
        path = f"exceptions.{error_key(error)}.message"
        cause = self._texts.get(path, cause=escaped(str(error)))
        if isinstance(error, PortError):
            self._raise(self._bus_id, "bus_lost", {"cause": cause})
        else:
            # The port works again, though no meter may ever answer on it.
            ir.async_delete_issue(self._hass, DOMAIN, self._bus_id)
            key = "meter_key" if isinstance(error, KEY_ERRORS) else "meter_silent"
            self._raise(self._meter_id, key, {"cause": cause})

    @callback
    def async_end_silence(self, *, of_bus: bool = True) -> None:
        """Take back the issue of a meter that answers or is not asked, and its bus's."""
        ir.async_delete_issue(self._hass, DOMAIN, self._meter_id)
        if of_bus:
            ir.async_delete_issue(self._hass, DOMAIN, self._bus_id)

    @callback
    def async_show_lost_file(self, memory: MeterMemory) -> None:
        """Keep an issue for a month after the meter's file has been set aside."""
        if (lost := memory.lost) is None:
            return
        issue_id = f"{self._subentry.subentry_id}-file-{lost.at:.0f}"
        if time.time() - lost.at > _NOTICE_SECONDS:
            memory.lost = None
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        else:
            self._raise(issue_id, "meter_file_unusable", {"file": lost.name})

    @callback
    def async_show_steps(
        self, totals: Mapping[str, Total], readings: Mapping[str, Reading]
    ) -> None:
        """Keep an issue for each unexplained step, for a month or until it proves false."""
        texts, now = self._texts, time.time()
        issues = {
            f"{key}-{new.at:.0f}": (
                _STEP_ISSUES[cause],
                {
                    "counter": escaped(texts.reading(counter)),
                    "old": escaped(texts.number(old.value, counter.unit)),
                    "new": escaped(texts.number(new.value, counter.unit)),
                },
            )
            for key, total in totals.items()
            # An allocator starts again from zero every year.
            if (counter := readings.get(key)) and not total.is_periodic
            for cause, old, new, _ in total.steps
            if cause in _STEP_ISSUES and now - new.at <= _NOTICE_SECONDS
        }
        self.async_show("step", issues)

    @callback
    def async_show(
        self, group: str, issues: Mapping[str, tuple[str, Mapping[str, str]]]
    ) -> None:
        """Keep just these issues of a group: by id, the key of a text and its words."""
        prefix = f"{self._subentry.subentry_id}-{group}-"
        wanted = {prefix + name: issue for name, issue in issues.items()}
        # Issues outlast a reload, so the first call has to look for earlier ones.
        if (shown := self._groups.get(group)) is None:
            known = ir.async_get(self._hass).issues
            shown = {each for _, each in known if each.startswith(prefix)}
        for issue_id in shown - wanted.keys():
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        for issue_id, (key, words) in wanted.items():
            self._raise(issue_id, key, words)
        self._groups[group] = set(wanted)

    @callback
    def async_follow_name(self) -> None:
        """Put the meter's new name into the issues that stand."""
        prefix = f"{self._subentry.subentry_id}-"
        for issue in list(ir.async_get(self._hass).issues.values()):
            if issue.issue_id.startswith(prefix) and (key := issue.translation_key):
                self._raise(issue.issue_id, key, issue.translation_placeholders or {})

    def _raise(self, issue_id: str, key: str, words: Mapping[str, str]) -> None:
        owner = self._entry if issue_id == self._bus_id else self._subentry
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            issue_id,
            data={
                "entry_id": self._entry.entry_id,
                "subentry_id": self._subentry.subentry_id,
            },
            is_fixable=key in _FIXABLE,
            severity=ir.IssueSeverity.WARNING,
            translation_key=key,
            translation_placeholders={**words, **name_placeholders(owner.title)},
        )


@callback
def async_delete_issues(hass: HomeAssistant, owner_id: str) -> None:
    """Delete the issues of an entry or a subentry that is gone."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(f"{owner_id}-"):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


@callback
def async_end_silences(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Take back the issues that say that a bus or its meters cannot be read."""
    for owner_id in (entry.entry_id, *entry.subentries):
        ir.async_delete_issue(hass, DOMAIN, f"{owner_id}-silent")
