"""The list of meters, and what the set-up says at its end."""

from mbus_tools.simulator import Meter

from ..home import add_bus, add_meter, device, enter_port, open_settings, submit, wait

VOLUME = "0C13 66083900"


def meter(number, medium, records):
    return Meter(number, "XYZ", medium=medium, records=bytes.fromhex(records))


async def set_up(hass, port, *meters, **choice):
    port.line.meters += meters
    form = await enter_port(hass, port.url)
    result = await submit(hass.config_entries.flow, form, choice)
    await wait(hass)
    return form, result


async def test_each_kind_of_meter_gets_its_place(home, port):
    _, result = await set_up(
        home,
        port,
        meter("11111111", 4, f"0C06 34120000 {VOLUME}"),
        meter("22222222", 7, VOLUME),
        meter("33333333", 3, VOLUME),
        # The sum, two tariffs and the export.
        meter(
            "44444444",
            2,
            "0406 09000000 841006 04000000 842006 05000000 04863C 01000000",
        ),
        meter("55555555", 0x1B, "0265 3408"),
    )

    words = result["description_placeholders"]
    assert words["settings"] == "/config/energy"
    assert words["sensors"].splitlines() == [
        '- **Electricity grid, imported**: "Energy" of Electricity meter 44444444',
        '- **Electricity grid, exported**: "Energy exported" of Electricity meter 44444444',
        '- **Gas consumption**: "Energy" of Heat meter 11111111',
        '- **Gas consumption**: "Volume" of Gas meter 33333333',
        '- **Water consumption**: "Volume" of Water meter 22222222',
    ]


async def test_meter_without_a_counter_is_said_to_have_none(home, port):
    entry = await add_bus(home, port, meter("22222222", 7, VOLUME))
    port.line.meters.append(meter("55555555", 0x1B, "0265 3408"))

    form = await add_meter(home, entry, "address", {"address": "55555555"})
    result = await submit(home.config_entries.subentries, form, {})

    assert result["description_placeholders"]["sensors"].startswith("None of these")


async def test_long_list_has_a_count_and_is_summed_up(home, port):
    meters = [meter(f"1000000{n}", 7, VOLUME) for n in range(7)]

    form, result = await set_up(home, port, *meters)

    assert form["description_placeholders"]["count"] == "7"
    assert result["description_placeholders"]["sensors"].endswith(
        "Water meter 10000002 and 4 more"
    )


async def test_a_few_can_be_taken_from_a_long_list(home, port):
    meters = [meter(f"1000000{n}", 7, VOLUME) for n in range(7)]

    _, result = await set_up(home, port, *meters, only=["100000043A630107"])

    assert len(result["result"].subentries) == 1
    assert device(home, "10000004")


async def test_numbers_have_the_decimal_mark_of_the_language(home, port):
    home.config.language = "de"

    form, _ = await set_up(home, port, meter("22222222", 7, VOLUME))
    settings = await open_settings(home, "22222222")

    (selector,) = form["data_schema"].schema.values()
    (option,) = selector.config["options"]
    assert option["label"] == "22222222 · Wasserzähler · 390,866 m³ · XYZ"
    assert settings["description_placeholders"]["shortest"] == "0,2"
    assert settings["description_placeholders"]["default"] == "60"
