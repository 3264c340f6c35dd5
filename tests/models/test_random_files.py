"""Whatever a valid file says, it breaks no meter and costs no entity."""

import json
import os
import random

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import Quantity
from tests.home import add_bus, call, entities, logged_warnings, open_settings

from .families import NUMBER, composed, text
from .owner import issues, reload

SEEDS = range(int(os.environ.get("MBUS_SEEDS", "3")))
FILES = 6

RECORDS = f"""
    0406 D2040000  841006 2A000000  842006 00000000  844006 07000000
    4406 64000000  426C 3F3C  840106 32000000  046D 00094A33  0C78 78563412
    0413 E8030000  84406E 05000000  052B 0000C842  3259 0000  025D 2C01  1259 8C0A
    02FDC9FF01 E600  0483FF09 10000000  02FF31 DB01  01FD17 05  0422 10000000
    0DFD0C {text("H1")}  0DFF32 {text("on")}  0013  8D04931F 05 6901030211
"""
SELECTORS = [
    *("energy", "volume", "power", "date", "date_time", "model_version", "error_flags"),
    *("fabrication_number", "flow_temperature", "maker 31", "maker", "code 09", "real"),
    *("subunit 1", "tariff 1-2", "storage 1", "storage 8", "plain", "error", "maximum"),
]
WORDS = [
    *("reactive", "apparent", "active", "import", "export", "net", "heat", "cooling"),
    *("l1", "total", "tariff_2", "partial", "demand", "maximum", "content", "input"),
    *("input_9", "unsigned", "valid", "drop", "power_factor", "future"),
]
# Own words, keys of readings, and keys of texts that are meant for something else.
NAMES = [
    *("Tank {0} {value} {x", "<b>*Wärme*</b>", "energy", "cooling_energy", "last_read"),
    *("past_events", "month", "tariff", "polling_ista", "fault_error_bit", "problem"),
]
ROW = {
    "name": NAMES,
    "detail": NAMES,
    "scale": ["0.001", "-1", "1e12", "1e-12", "3.6"],
    "unit": ["kWh", "kvarh", "MWh", "L", "°C", "%", "W", "h", "bottles"],
    "values": [{"0": "1", "42": "2"}],
    "level": ["main", "diagnostic", "disabled"],
    "role": ["counter", "period_counter", "net_counter", "measurement", "stored"],
    "counts": ["water", "gas", "heat", "electricity"],
}
DATINGS = ["month_start", "month_end", "months_before_storage_1", "yearly", "day_start"]


def random_profile(rng):
    def row():
        said = {
            key: rng.choice(ROW[key]) for key in rng.sample([*ROW], rng.randint(0, 3))
        }
        words = [*rng.sample(WORDS, 2), rng.choice([*Quantity])]
        return said | {"is": " ".join(rng.sample(words, rng.randint(1, 2)))}

    parts = {
        "extends": rng.choice([*LIBRARY.known]),
        "medium": rng.choice(["electricity", "heat", "water", "gas", "room_sensor"]),
        "model": rng.choice(NAMES),
        "model_from": rng.choice(SELECTORS),
        "status_vife": "true",
        "storages": {
            rng.choice(["1", "2-9"]): {
                "is": rng.choice(NAMES),
                "first": rng.choice(["0", "1000"]),
                "date": rng.sample(DATINGS, 2),
                "shown": "true",
            }
        },
        "faults": {
            rng.choice([*SELECTORS, "status"]): {
                "0": rng.choice(NAMES),
                "2": f"past {rng.choice(NAMES)} (E{{1}})",
            }
        },
        "stand_ins": {rng.choice(SELECTORS): "0 or more"},
        "polling": {
            "reads_a_day": rng.choice(["500", "100000"]),
            "reason": rng.choice(NAMES),
        },
    }
    return {
        "match": "ACM",
        "records": {each: row() for each in rng.sample(SELECTORS, 5)},
        **{key: parts[key] for key in rng.sample([*parts], 3)},
    }


@pytest.mark.parametrize("seed", SEEDS)
async def test_random_files(home, port, folder, caplog, seed):
    rng = random.Random(seed)
    meter = composed(f"ACM 01 {rng.choice(['02', '04', '00'])}", RECORDS)()
    entry = await add_bus(home, port, meter)

    for _ in range(FILES):
        before = entities(home, NUMBER)
        content = json.dumps({"mine": random_profile(rng)})
        (folder / "mine.yaml").write_text(content)
        await reload(home, entry)
        await call(home, "read_meter", NUMBER)
        form = await open_settings(home, NUMBER)
        home.config_entries.subentries.async_abort(form["flow_id"])

        assert not issues(home, "profile_file_invalid"), content
        assert not logged_warnings(caplog), content
        after = entities(home, NUMBER)
        for key, each in before.items():
            assert after[key].entity_id == each.entity_id, content
            assert each.disabled or not after[key].disabled, content
