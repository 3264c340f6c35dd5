"""A meter's device page in Home Assistant, as text."""

from homeassistant.helpers import entity_registry as er

from tests.home import device, entities, open_settings, restart, wait

# These say nothing of the profile.
_LEFT_OUT = ("last_read", "fault", "active_faults", "reads_left", "clock_drift")


async def device_page(hass, entry, number):
    """Return the page, with the states that its disabled entities would have."""
    registry, meter = er.async_get(hass), device(hass, number)
    known = entities(hass, number)
    for each in known.values():
        if each.disabled:
            registry.async_update_entity(each.entity_id, disabled_by=None)
    await restart(hass, entry)
    await wait(hass, 1)

    sections = {"Sensors": [], "Diagnostic": [], "Disabled": []}
    for key, each in sorted(known.items()):
        if each.domain in ("sensor", "binary_sensor") and key not in _LEFT_OUT:
            heading = "Diagnostic" if each.entity_category else "Sensors"
            line = _line(key, each, hass.states.get(each.entity_id))
            sections["Disabled" if each.disabled else heading].append(line)

    form = await open_settings(hass, number)
    hass.config_entries.subentries.async_abort(form["flow_id"])
    lines = [
        f"Maker: {meter.manufacturer}",
        f"Model: {meter.model}",
        f"Firmware: {meter.sw_version}",
        f"Interval: {form['description_placeholders']['default']} min",
        f"Settings: {', '.join(map(str, form['data_schema'].schema))}",
    ]
    for heading, section in sections.items():
        lines += ["", heading, *section]
    return "\n".join(lines) + "\n"


def _line(key, entry, state):
    attributes = state.attributes
    value = f"{state.state} {attributes.get('unit_of_measurement') or ''}".strip()
    names = ("device_class", "state_class", "stored_at")
    notes = [*(attributes.get(name) for name in names), *attributes.get("faults", ())]
    return (
        f"  {entry.original_name}: {value} ({', '.join(filter(None, notes))}) [{key}]"
    )
