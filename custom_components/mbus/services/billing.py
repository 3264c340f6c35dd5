"""The action that gives the readings for a bill."""

from datetime import date
from typing import Any, NamedTuple

from homeassistant.const import CONF_LANGUAGE
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import (
    area_registry as ar,
    config_validation as cv,
    entity_registry as er,
)
from homeassistant.util import dt as dt_util
import probatio

from ..const import DOMAIN
from ..history import KnownMeter, Line, Statement
from ..messages.errors import explaining
from ..messages.texts import Texts
from ..meter.config import MeterConfig
from ..models.errors import InvalidRequestError
from ..protocol import json_value
from ..storage.meter import MeterStore
from ..storage.profiles import async_catalog
from .callers import async_require_control
from .downloads import Downloads
from .spreadsheet import Cell, as_csv
from .targets import Meter, async_all_meters, async_targeted_meters

ATTR_START = "start"
ATTR_END = "end"
ATTR_DOWNLOAD = "download"

_SCHEMA = probatio.Schema(
    {
        **cv.ENTITY_SERVICE_FIELDS,
        probatio.Required(ATTR_START): cv.date,
        probatio.Required(ATTR_END): cv.date,
        probatio.Optional(ATTR_DOWNLOAD, default=False): cv.boolean,
        probatio.Optional(CONF_LANGUAGE): probatio.In(("de", "en")),
    }
)


class _Row(NamedTuple):
    name: str
    area: str | None
    line: Line

    @property
    def fields(self) -> dict[str, Cell]:
        line = self.line
        return {
            "number": line.number,
            "name": self.name,
            "area": self.area,
            "entity_id": line.entity_id,
            "unit": line.unit,
            "start": line.start,
            "end": line.end,
            "used": line.used,
            "source": line.source,
        }


@callback
def async_setup_get_readings(hass: HomeAssistant) -> None:
    """Register the action, and the address of its files."""
    downloads = Downloads(hass)
    hass.http.register_view(downloads)

    async def handle(call: ServiceCall) -> ServiceResponse:
        with explaining():
            return await _async_get_readings(call, downloads)

    hass.services.async_register(
        DOMAIN, "get_readings", handle, _SCHEMA, SupportsResponse.ONLY
    )


async def _async_get_readings(
    call: ServiceCall, downloads: Downloads
) -> dict[str, Any]:
    hass = call.hass
    # YAML reads a date with a time as a datetime, which passes for a date.
    start, end = (
        date.fromordinal(call.data[key].toordinal()) for key in (ATTR_START, ATTR_END)
    )
    if end < start:
        raise InvalidRequestError("end_before_start", start=str(start), end=str(end))
    has_target = any(key in call.data for key in cv.ENTITY_SERVICE_FIELDS)
    meters = async_targeted_meters(call) if has_target else async_all_meters(hass)
    for meter in meters:
        await async_require_control(call, meter.device.id)

    statement, areas = Statement(hass, start, end), ar.async_get(hass)
    rows: list[_Row] = []
    for meter in meters:
        area = areas.async_get_area(meter.device.area_id or "")
        lines = await statement.async_lines(await _async_known(hass, meter))
        rows += (
            _Row(meter.subentry.title, area.name if area else None, each)
            for each in lines
        )
    response: dict[str, Any] = {
        "readings": [
            {key: json_value(value) for key, value in row.fields.items()}
            for row in rows
        ]
    }
    if call.data[ATTR_DOWNLOAD]:
        texts = await Texts.async_load(hass, call.data.get(CONF_LANGUAGE))
        table = [
            _headings(texts, start, end),
            *(_cells(hass, texts, row) for row in rows),
        ]
        content = as_csv(table, texts.common("decimal_mark"))
        response |= downloads.async_offer(f"readings_{start}_{end}.csv", content)
    return response


async def _async_known(hass: HomeAssistant, meter: Meter) -> KnownMeter:
    """Return what is known of a meter. A bill does not wait for a bus that is down."""
    bus = getattr(meter.entry, "runtime_data", None)
    running = bus.coordinators.get(meter.subentry.subentry_id) if bus else None
    if running and running.device_id:
        return KnownMeter(running.config, running.profile, running.state, running.data)
    config = MeterConfig.from_data(meter.subentry.data)
    store = MeterStore(hass, config.identity)
    await store.async_load()
    await store.async_close()
    state, bus_size = store.memory.state, len(meter.entry.subentries)
    profile = store.memory.make_profile(config, async_catalog(hass), bus_size)
    state.counters.zone = dt_util.get_default_time_zone()
    return KnownMeter(config, profile, state, state.evaluate(profile))


def _headings(texts: Texts, start: date, end: date) -> list[Cell]:
    days = {"start": start, "end": end}
    columns = "number name area counter entity_id unit start end used source note"
    return [texts.common(f"column_{key}", days.get(key, "")) for key in columns.split()]


def _cells(hass: HomeAssistant, texts: Texts, row: _Row) -> list[Cell]:
    line = row.line
    if line.counter:
        counter: str | None = texts.reading(line.counter)
    else:
        entity = er.async_get(hass).async_get(line.entity_id or "")
        counter = entity.original_name if entity else None
    notes = (
        texts.get(
            "common.note_replaced" if each.old_number else "common.note_stepped",
            date=dt_util.as_local(dt_util.utc_from_timestamp(each.at)).date(),
            number=each.old_number,
            before=texts.number(each.before, line.unit),
            after=texts.number(each.after, line.unit),
        )
        for each in line.breaks
    )
    return [
        *(line.number, row.name, row.area, counter, line.entity_id, line.unit),
        *(line.start, line.end, line.used),
        line.source and texts.common(f"source_{line.source}"),
        " ".join(notes),
    ]
