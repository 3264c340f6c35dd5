"""What every SensyCal does, whatever its variant."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, partial
from typing import ClassVar, override

from ....bus import MeterError, ReadOut, Session
from ....protocol import (
    Coding,
    Command,
    DecodeError,
    Quantity,
    Record,
    Register,
    Telegram,
    json_value,
)
from ....protocol.record import RecordHeader
from ....protocol.vif import ValueInformation
from ...commands import Answer
from ...faults import find_record, flags_of
from ...meaning import Meaning, standard_meaning
from ...options import COUNTS, Option
from ...profile import CONFIRMED, Operation, Profile, Versions
from ...reading import Detail, PastTotal, Reading, Role, Utility
from ...values import value_of
from . import codings, commands, logs, meanings as tables, mvv, supplements
from .data_field import DATA_FIELDS, VARIANTS, data_field, read_variant, variant_in
from .data_logger import data_logger
from .former_keys import with_former_keys
from .history import read_history
from .output_list import OutputList, checked, list_telegram, numbers_in
from .outputs import OUTPUTS
from .places import Mark, counter_marks, mark_by_place, marked, own_marks
from .preset import COUNTERS, preset_counter
from .transfer import unexpected

ALL_VALUES = Option("all_values", default=False)

MARKS = counter_marks("counter_3", 3) | own_marks("binary_input_1", "binary_input_2")
_LIST_LENGTH = RecordHeader(
    b"", tables.LIST_LENGTH, ValueInformation(Quantity.DIMENSIONLESS), Coding.INTEGER
)


def profile_of(variant: str) -> str:
    """Return the key of a variant's profile."""
    return f"sensycal_{variant.lower()}"


_VARIANTS_BY_PROFILE = {profile_of(each): each for each in VARIANTS.values()}


class SensyCal(Profile):
    """A SensyCal. One whose variant is not known is asked for it."""

    can_confirm = True
    # Without the output list, counter 3 could pass for counter 1.
    names_any_telegram = False
    choices: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "counter": COUNTERS,
        "field": DATA_FIELDS,
        "values": tuple(OUTPUTS),
    }
    variant: ClassVar[str] = ""
    counts: ClassVar[Utility | None] = None
    marks: ClassVar[Mapping[str, Mark]] = MARKS
    marked_meanings: ClassVar[Mapping[str, Meaning]] = tables.MARKED
    logged_counters: ClassVar[tuple[tuple[str, int, int], ...]] = (
        ("energy", 0, 0),
        ("volume", 0, 0),
    )
    """The slug, storage and subunit of the live counters, from counter 1 on."""

    own_options: ClassVar[tuple[Option, ...]] = (
        ALL_VALUES,
        codings.ENERGY_UNIT,
        codings.POWER_UNIT,
        codings.MASS_FLOW_UNIT,
    )
    meanings = tables.COMMON
    _has_asked_for_variant = False

    @cached_property
    def _output_list(self) -> OutputList:
        return OutputList(self.variant, self.notes)

    @cached_property
    def _main_error(self) -> supplements.Supplement:
        return supplements.main_error()

    @property
    @override
    def options(self) -> tuple[Option, ...]:
        # No pulse value: its bare numbers are correction factors.
        offers_counts = self.counts is None and COUNTS in super().options
        return (COUNTS, *self.own_options) if offers_counts else self.own_options

    @property
    @override
    def utility(self) -> Utility | None:
        return self.counts or super().utility

    @property
    @override
    def baud_rates(self) -> tuple[int, ...]:
        # Which of them a meter has is one of the values that its list can hold.
        mask = flags_of(find_record(self.sample, Quantity.BAUD_RATE))
        return codings.baud_rates(mask) if mask else super().baud_rates

    @property
    @override
    def cautions(self) -> Mapping[str, Mapping[str, str]]:
        # Chosen while the meter did not say, or by a version that did not ask.
        found = _VARIANTS_BY_PROFILE.get(self.notes.get(CONFIRMED, ""))
        if not (found and self.variant) or found == self.variant:
            return {}
        return {"wrong_model": {"model": f"ABB SensyCal {found}"}}

    @property
    @override
    def operations(self) -> Mapping[str, Operation]:
        output_list = self._output_list
        return {
            "acknowledge_errors": logs.acknowledge_errors,
            "clear_output_list": output_list.clear,
            "restore_output_list": output_list.restore,
            "extend_output_list": output_list.extend,
            "set_output_list": output_list.set,
            "save_output_list": output_list.save,
            "preset_counter": partial(preset_counter, output_list, self._describe),
        }

    @property
    @override
    def logs(self) -> Mapping[str, Operation]:
        return {
            "error_log": logs.error_log,
            "power_down_list": logs.power_down_list,
            "data_logger": partial(data_logger, self._describe),
            "power_averages": partial(mvv.power_averages, self._describe),
            "load_analysis": partial(mvv.load_analysis, self._describe),
            "data_field": partial(data_field, self._describe),
            "output_list": self._output_list.log,
            "eeprom": logs.eeprom,
        }

    @override
    async def read(self, session: Session, *, full: bool) -> ReadOut:
        """Read the values, what they lack, and last the list that says which they are."""
        listing = await self._output_list.for_poll(session)
        # A list that cannot be read could not be put back either.
        if listing and self.setting(ALL_VALUES):
            own = numbers_in(listing) or ()
            async with self._output_list.replaced(
                session, own, commands.GLOBAL_READ_OUT
            ):
                listing = checked(await list_telegram(session))
                values = await session.read_out()
        else:
            values = await session.read_out()
        telegrams, complete = list(values.telegrams), values.complete
        if complete:
            try:
                await self._supplement(session, telegrams)
            except MeterError, DecodeError:
                complete = False
        return ReadOut((*telegrams, *filter(None, [listing])), complete)

    async def _supplement(self, session: Session, telegrams: list[Telegram]) -> None:
        """Add the telegrams with what the output list does not hold."""
        # Noted, the variant outlasts a list without the record that gave the meter away.
        if variant := variant_in(telegrams):
            self.notes[CONFIRMED] = profile_of(variant)
        elif CONFIRMED not in self.notes and not self._has_asked_for_variant:
            if variant := await read_variant(session):
                self.notes[CONFIRMED] = profile_of(variant)
            self._has_asked_for_variant = True
        if not find_record(telegrams, Quantity.ERROR_FLAGS):
            telegrams += await self._main_error.ask(session)

    @override
    async def confirm(self, session: Session) -> str:
        # The owner of a meter that does not say is taken at their word.
        if variant := await read_variant(session) or self.variant:
            return profile_of(variant)
        raise unexpected()

    @property
    @override
    def has_changed_meter(self) -> bool:
        return self._output_list.is_owed

    @override
    async def release(self, session: Session) -> None:
        await self._output_list.give_back(session)

    @override
    async def read_history(self, session: Session) -> list[PastTotal]:
        return await read_history(session, self._as_live)

    @override
    def identification_command(self, number: str) -> Command:
        return commands.set_identification(number)

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        return codings.resolve(records, self.setting)

    @override
    def meaning(self, register: Register) -> Meaning | None:
        qualifiers = register.qualifiers
        if codings.UNKNOWN_UNIT in qualifiers:
            rest = tuple(name for name in qualifiers if name != codings.UNKNOWN_UNIT)
            plain = replace(register, qualifiers=rest)
            if (known := self.meaning(plain)) is None and register.storage:
                return None
            known = known or standard_meaning(plain)
            # Statistics must not begin in a unit that may turn out to be another.
            role = Role.STORED if known.role is Role.STORED else Role.INFORMATION
            return replace(
                known, role=role, details=(*known.details, Detail(codings.UNKNOWN_UNIT))
            )
        if card := codings.card_value(register):
            return tables.card_meaning(*card)
        if qualifiers and qualifiers[-1] in self.marked_meanings:
            if register.storage:
                return None
            marked = self.marked_meanings[qualifiers[-1]]
            # An input may be a counter or a rate, and the unit of a rate tells.
            sent = standard_meaning(Register(register.quantity))
            is_rate = (marked.role, sent.role) == (Role.INFORMATION, Role.MEASUREMENT)
            return replace(marked, role=Role.MEASUREMENT) if is_rate else marked
        return super().meaning(register)

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        values: list[Telegram] = []
        others: list[Telegram] = []
        numbers = None
        for place, telegram in enumerate(telegrams):
            if place and (listed := numbers_in(telegram)) is not None:
                numbers = listed
                length = Record(
                    _LIST_LENGTH, Decimal(len(listed)), bytes([len(listed)])
                )
                others.append(replace(telegram, records=(*telegram.records, length)))
            elif supplements.holds_temperatures(telegram):
                unit = self.setting(supplements.TEMPERATURE_UNIT)
                others.append(supplements.as_temperatures(telegram, unit))
            elif supplements.holds_main_error(telegram):
                others.append(telegram)
            else:
                values.append(telegram)
        sent = [telegram.records for telegram in values]
        if values and numbers is not None:
            values = mark_by_place(values, numbers, self.marks)
        resolved = [self.translate(telegram.records) for telegram in values]
        named = with_former_keys(super().readings(values), sent, resolved)
        # Where the list has the clock too, that one stands.
        return super().readings(others) | named

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        # Main Error that is refused will not come back to clear its faults.
        return super().active_faults(
            telegrams, frozenset() if self._main_error.is_refused else previous
        )

    @override
    def versions(self, telegrams: Sequence[Telegram]) -> Versions:
        texts = {
            record.register.quantity: record.value
            for telegram in telegrams
            for record in telegram.records
            if isinstance(record.value, str)
        }
        return Versions(
            texts.get(Quantity.FIRMWARE_VERSION), texts.get(Quantity.HARDWARE_VERSION)
        )

    def _describe(self, record: Record) -> Answer:
        resolved = next(iter(self.translate([record])), record)
        described = resolved.as_dict()
        return {
            "quantity": described["quantity"],
            "value": json_value(value_of(resolved, Role.INFORMATION)),
            "unit": described["unit"],
        }

    def _as_live(self, telegram: Telegram) -> Iterable[Reading]:
        records = []
        for record, (slug, storage, subunit) in zip(
            telegram.records, self.logged_counters, strict=False
        ):
            register = replace(record.register, storage=storage, subunit=subunit)
            records.append(
                marked(record.recast(register, record.unit), self.marks.get(slug))
            )
        return self.readings([replace(telegram, records=tuple(records))]).values()
