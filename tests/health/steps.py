"""Automations that take notes, and a restart of all that we keep in memory."""

from homeassistant.core import CoreState
from homeassistant.helpers import area_registry as ar, device_registry as dr
from homeassistant.setup import async_setup_component

from tests.home import DOMAIN, call, wait

# The SHARKY's status bytes, from its manual.
WELL, BATTERY_LOW, LEAK = 0x00, 0x84, 0xF0
# The sensonic's error bits.
LIFETIME, UNSEALED = 4, 5


async def listen(hass, *triggers):
    """Return a list that gets the trigger's id, the meter's number and any fault."""
    heard = []

    async def note(call):
        heard.append(call.data["what"])

    hass.services.async_register("test", "note", note)
    what = (
        "{{ trigger.id }} {{ device_attr(trigger.device_id, 'serial_number') }}"
        " {{ trigger.fault | default }}"
    )
    automation = {
        "mode": "queued",
        "triggers": [
            {"id": each["trigger"].removeprefix("mbus."), **each} for each in triggers
        ],
        "actions": {"action": "test.note", "data": {"what": what}},
    }
    await async_setup_component(hass, "automation", {"automation": automation})
    return heard


async def report(hass, meter, status):
    """Have a meter read with a new status byte."""
    meter.status = status
    await call(hass, "read_meter", meter.number)
    await wait(hass)


async def reboot(hass, entry, *, downtime=60, starting=10):
    """Restart as Home Assistant does: the bus comes first, and automations last."""
    everything = {"entity_id": "all"}
    await hass.services.async_call("automation", "turn_off", everything, blocking=True)
    await hass.config_entries.async_unload(entry.entry_id)
    await wait(hass, 1)
    hass.data.pop("mbus_ledgers")
    if cancel := hass.data.pop("mbus_silences")._cancel_look:
        cancel()
    hass.set_state(CoreState.not_running)
    await wait(hass, downtime)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.services.async_call("automation", "turn_on", everything, blocking=True)
    await wait(hass, starting)
    await hass.async_start()
    await wait(hass)


def bus_device(hass, entry):
    """Return the device of the bus itself."""
    return dr.async_get(hass).async_get_device_by_identifier(
        (DOMAIN, entry.entry_id), entry.entry_id
    )


def put_in_area(hass, device, name):
    """Move a device, and return the area's id."""
    area = ar.async_get(hass).async_get_or_create(name)
    dr.async_get(hass).async_update_device(device.id, area_id=area.id)
    return area.id
