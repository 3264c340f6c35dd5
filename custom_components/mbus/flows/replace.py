"""The steps of "Replace meter", in a meter's settings and in its repair issue."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
import time
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.data_entry_flow import AbortFlow, FlowContext, FlowResult
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio

from ..coordinator import MbusCoordinator
from ..lifecycle.replacement import async_record_replacement, is_replaced
from ..messages.texts import escaped, name_placeholders
from ..meter.config import address_key
from ..meter.replacement import Replacement
from ..models.inference import UTILITIES
from .found import Candidate
from .handover import HandoverForm
from .looking import WAYS, LookingSteps
from .same_meter import async_follow_same_meter

CONF_SUCCESSOR = "successor"


class ReplaceSteps[C: FlowContext, R: FlowResult[Any, Any], H](LookingSteps[C, R, H]):
    """Finds a meter's successor, asks for their readings, and hands over."""

    _replaced_id: str | None = None
    """The subentry whose meter is being replaced."""
    _replaced: int
    """How many predecessors that meter had when the flow began."""
    _successor: Candidate
    _entered: dict[str, Any] | None = None

    @abstractmethod
    def _async_replaced(self, reason: str) -> R:
        """End the flow with success."""

    def _begin_replacing(self, subentry_id: str, **placeholders: str) -> R:
        """Offer the two ways to find the successor."""
        if self._bus().state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        meter = self._running().get(subentry_id)
        self._replaced_id = subentry_id
        self._replaced = len(meter.config.replacements) if meter else 0
        return self.async_show_menu(
            step_id="replace",
            menu_options=WAYS,
            description_placeholders=placeholders | self._name_of_meter,
        )

    @property
    def _meter(self) -> MbusCoordinator:
        """The meter to replace. A flow can stand open while much else happens."""
        meter = self._running().get(str(self._replaced_id))
        if (
            meter is None
            or meter.device_id is None
            or meter.access.is_closed
            or is_replaced(meter)
            or len(meter.config.replacements) != self._replaced
        ):
            raise AbortFlow("meter_changed")
        return meter

    @property
    def _name_of_meter(self) -> dict[str, str]:
        return name_placeholders(self._meter.subentry.title)

    @override
    def _listeners(self, entry: ConfigEntry) -> Mapping[str, MbusCoordinator]:
        # The retries of a meter that is gone may have used up its allowance.
        return {
            key: each
            for key, each in super()._listeners(entry).items()
            if key != self._replaced_id or not each.memory.schedule.failures
        }

    @override
    def _offered(
        self, found: list[Candidate], entry: ConfigEntry | None
    ) -> dict[str, Candidate]:
        new = super()._offered(found, entry)
        if self._replaced_id is None or entry is None:
            return new
        running = entry.runtime_data.coordinators
        by_key = {address_key(each.config.target): each for each in running.values()}
        old = running.get(self._replaced_id)
        return {
            key: each
            for key, each in new.items()
            if each.same_as in (None, self._replaced_id)
        } | {
            each.key: self._as_added(each, added, old)
            for each in found
            if old and (added := by_key.get(each.key)) and self._may_follow(added, old)
        }

    def _may_follow(self, added: MbusCoordinator, old: MbusCoordinator) -> bool:
        """Whether to offer a meter of the bus. Most of them belong to other flats."""
        if self._address is not None:
            return True
        if added is old:
            # Without a number in its replies, a successor looks like the old meter.
            return old.config.target.number is None
        device = dr.async_get(self.hass).async_get(str(added.device_id))
        read_at = old.state.read_at or 0
        return device is not None and device.created_at.timestamp() > read_at

    def _as_added(
        self, found: Candidate, added: MbusCoordinator, old: MbusCoordinator
    ) -> Candidate:
        words = "same_address" if added is old else "added_as"
        note = self._texts.common(words, added.subentry.title)
        return replace(
            found,
            config=replace(found.config, identity=added.config.ledger),
            label=f"{found.label} · {note}",
            added_as=added.subentry.subentry_id,
        )

    @override
    def _after_search(self) -> str:
        if self._replaced_id is None:
            return super()._after_search()
        if self._error == "nothing_new":
            self._error = "no_successor"
        return CONF_SUCCESSOR if self._candidates else "failed"

    async def async_step_successor(self, user_input: dict[str, Any] | None = None) -> R:
        """Let the user pick the new meter."""
        meter, errors = self._meter, {}
        if user_input and CONF_SUCCESSOR in user_input:
            successor = self._successor = self._candidates[user_input[CONF_SUCCESSOR]]
            if not self._is_free(successor):
                return self.async_abort(reason="meter_changed")
            if successor.same_as:
                async_follow_same_meter(self.hass, meter.config_entry, successor)
                return self._async_replaced("same_meter")
            if not _counts_something_else(successor, meter):
                return await self.async_step_readings()
            errors["base"] = "other_medium"
        keys = sorted(self._candidates)
        likely = [
            key
            for key, each in self._candidates.items()
            if each.same_as
            or not (each.added_as or _counts_something_else(each, meter))
        ] or keys
        field = probatio.Required(
            CONF_SUCCESSOR,
            default=likely[0] if len(likely) == 1 else probatio.UNDEFINED,
        )
        options = [
            SelectOptionDict(value=key, label=self._candidates[key].label)
            for key in keys
        ]
        choice = SelectSelectorConfig(options=options, mode=SelectSelectorMode.LIST)
        return self.async_show_form(
            step_id=CONF_SUCCESSOR,
            data_schema=probatio.Schema({field: SelectSelector(choice)}),
            errors=errors,
            description_placeholders=self._name_of_meter | {"notes": self._notes},
            last_step=False,
        )

    async def async_step_readings(self, user_input: dict[str, Any] | None = None) -> R:
        """Take the readings of the exchange, and carry it out."""
        meter, successor, errors = self._meter, self._successor, {}
        is_apart = successor.added_as != self._replaced_id
        added = self._running().get(str(successor.added_as)) if is_apart else None
        form = HandoverForm(meter, successor, added)
        if user_input is not None:
            errors = form.errors(user_input, is_repeated=user_input == self._entered)
            self._entered = user_input
            if not errors:
                return self._async_replace(meter, form, user_input)
        return self.async_show_form(
            step_id="readings",
            data_schema=self.add_suggested_values_to_schema(form.schema, user_input),
            errors=errors,
            description_placeholders={
                **self._name_of_meter,
                **form.placeholders(self._texts),
                "successor": escaped(successor.title),
                "notes": self._warnings(meter, added),
            },
            last_step=True,
        )

    def _is_free(self, successor: Candidate) -> bool:
        """Whether no other flow has taken the meter since it was found."""
        if successor.added_as:
            added = self._bus().subentries.get(successor.added_as)
            return added is not None and added.unique_id == successor.key
        return successor.key not in self._known_keys(self._bus())

    def _warnings(self, meter: MbusCoordinator, added: MbusCoordinator | None) -> str:
        texts, notes = self._texts, []
        if (new := self._successor.medium) != (old := meter.profile.medium):
            media = {"old": texts.medium(old), "new": texts.medium(new)}
            notes.append(texts.get("common.successor_medium", **media))
        if added:
            notes.append(texts.common("successor_added", escaped(added.subentry.title)))
        return "\n\n".join(notes)

    def _async_replace(
        self, meter: MbusCoordinator, form: HandoverForm, entered: Mapping[str, Any]
    ) -> R:
        entry, old, successor = meter.config_entry, meter.config, self._successor
        if not self._is_free(successor):
            return self.async_abort(reason="meter_changed")
        replacement = Replacement(
            at=time.time(),
            old_target=old.target,
            old_profile=old.profile,
            old_settings=old.settings,
            target=successor.config.target,
            ledger=successor.config.identity,
            handovers=form.handovers(entered),
        )
        successor.async_leave_telegram(self.hass, old.identity)
        async_record_replacement(self.hass, entry, meter.subentry, replacement)
        return self._async_replaced("meter_replaced")


def _counts_something_else(successor: Candidate, meter: MbusCoordinator) -> bool:
    old, new = meter.profile.utility, UTILITIES.get(successor.medium)
    return old is not None and new is not None and old is not new
