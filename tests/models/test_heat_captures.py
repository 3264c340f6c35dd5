"""The device pages of captured heat meters, sensors and pulse adapters, where at hand."""

from homeassistant.helpers import issue_registry as ir
import pytest

from mbus_tools.simulator import ReplayMeter
from tests.home import add_bus, wait
from tests.protocol.test_corpus import CORPUS, cases

from .test_electricity_captures import page_of

pytestmark = pytest.mark.skipif(not CORPUS.exists(), reason=f"{CORPUS} is absent")

DEAD = {"Flow temperature": "None °C", "Return temperature": "None °C"}
# By capture: the model, and values as its records and the makers' facts give them.
PAGES = {
    "libmbus-kamstrup-multical-601": ("MULTICAL 601", {"Energy": "37351 kWh"}),
    "mbusparser-kam": ("MULTICAL 403", {"Volume, pulse input 2": "0 m³"}),
    "wmbusmeters-kamheat-403": (
        "MULTICAL 403",
        {"Volume × flow temperature (E8)": "148532 m³·°C"},  # 2232 m³ at 66.5 °C
    ),
    "wmbusmeters-kamheat-603": ("MULTICAL 603", {"Energy": "3363200 kWh"}),
    "tomkomanski-kam-35": ("MULTICAL 603", {"Energy": "168040 kWh"}),
    "wmbusmeters-kamheat-303": ("MULTICAL 303", {"Heat energy": "154 kWh"}),
    "wmbusmeters-elf2": ("Elf 2", {"Energy": "13.4694263 GJ"}),
    "mbusparser-ci76": ("Elf", {"Volume, pulse input 4": "1.688 m³"}),
    "pymeterbus-ci76": ("Elf", {"Energy": "5853.4 GJ", "Power": "None kW"}),
    "libmbus-allmess-cf50": ("Allmess CF 50", {"Operating time": "3383 d"}),
    "libmbus-itron-cf-51": ("CF 51", {**DEAD, "Volume, pulse input 1": "321 m³"}),
    "libmbus-itron-cf-55": ("CF 55", DEAD),
    "mbus4j-acw-0b": ("CF 55", {"Energy": "145540 kWh"}),
    "mbus4j-acw-0b-2": ("CF 55", {"Energy": None, "Energy, month 1": "101 kWh"}),
    "libmbus-itron-cf-echo-2": ("CF Echo II", {"Flow rate": "None m³/h"}),
    "tomkomanski-acw-09": ("CF Echo II", {"Energy": "4820 kWh"}),
    "mbus4j-acw-09": ("CF Echo II", {"Error flags, error log 5": "16"}),
    "libmbus-itron-integral-mk-maxx": (
        "CF Compact or Integral MK MaXX",
        {"Volume, pulse input 2": "3.21 m³"},
    ),
    "mbusparser-itr": ("Heat meter", {"Volume, pulse input 1": "257.1 m³"}),
    "libmbus-metrona-ultraheat-xs": (
        "2WR5",
        {**DEAD, "Date, due date": "2012-01-01", "Time in error, month 1": "51465 h"},
    ),
    "mbus4j-lug-02": ("2WR5", {"Power, maximum": "226.6 kW"}),
    # It sends no clock, so the year is not known.
    "mbus4j-sie-01": ("Heat meter", {"Date, due date": "None"}),
    "libmbus-landis-gyr-ultraheat-t230": (
        "ULTRAHEAT T230",
        {"Time in error, stored value 1": "3469 h"},
    ),
    "libmbus-sen-pollustat": (
        "PolluStat",
        {"Heat energy": "39831 kWh", "Time of the error": "None"},
    ),
    "tomkomanski-apt-0b": ("Heat and cooling meter", {"Heat energy": "552 kWh"}),
    "tomkomanski-apt-0b-2": ("Heat meter", {"Heat energy": "0 kWh"}),
    "libmbus-minol-minocal-c2": ("Minocal C2", {"Date, month 5": "2011-09-01"}),
    "libmbus-minol-minocal-wr3": (
        "Minocal WR3",
        {**DEAD, "Volume, pulse input 2, month 1": "0.001 m³"},
    ),
    "libmbus-sen-pollucom-e": ("PolluCom E", {"Energy": "19019 kWh"}),
    "libmbus-sen-sensus-pollustat-e": ("PolluStat E", {"Flow temperature": "20.1 °C"}),
    # 54.58 kW at 16.076 K take 3 m³/h.
    "libmbus-sen-pollutherm": ("PolluTherm", {"Flow rate": "3.02 m³/h"}),
    "libmbus-sen-sensus-pollutherm": ("PolluTherm", DEAD),
    "libmbus-metrona-pollutherm": ("PolluTherm", DEAD),
    "mbus4j-spx-34-2": ("PolluTherm", {"Energy": "237800 kWh"}),
    "libmbus-sontex-supercal-531-telegram1": ("Supercal 531", DEAD),
    "mbusparser-son": ("Heat meter", {"Volume, pulse input 2, due date": "125.52 m³"}),
    "libmbus-elster-f2": ("F2", {"Second volume": "917.69 m³"}),
    "jmbus-svm-08": ("F2", {"Pulses, pulse input 2": "0"}),
    "jmbus-tst-08": ("Heat meter", {"Second volume": "4914.4 m³"}),
    "libmbus-svm-f22-telegram1": ("F4 or F22", DEAD),
    "wmbusmeters-enercal": ("Enercal F2", {"Second volume": "25477.5 m³"}),
    "pymeterbus-lse": ("WFM21", {"Date of the error": "None"}),
    "libmbus-siemens-wfh21": ("WFH21", {"Date of the error": "None"}),
    "libmbus-siemens-rvd235": ("RVD235", {}),
    "libmbus-amt-calec-mb": ("CALEC MB", {"On time": "154 h"}),
    "libmbus-example-data-01": ("AMTRON", {"Energy": "1389817 kWh"}),
    "libmbus-tch-telegramm1": ("m-bus S", {"Volume": "0.064 m³"}),
    "mbus4j-tch-01": ("Heat meter", DEAD),
    "libmbus-edc": ("Heat meter", {"Cooling energy": "465 kWh"}),
    "libmbus-tecson": ("Oil meter", {"Tank content": "45.6 m³"}),
    "libmbus-elv-elvaco-cma10": ("CMa10", {"Humidity": "54.1 %"}),
    "libmbus-thi-cma10": ("CMa10", {"Ambient temperature, mean of an hour": "None °C"}),
    "libmbus-elv-temp-humid": (
        "CMa11",
        {"Ambient temperature, mean of 24 hours": "22.69 °C"},
    ),
    "mbusparser-elv": ("Room sensor", {"Humidity": "33.96 %"}),
    "wmbusmeters-piigth": ("Room sensor", {"Humidity, mean of an hour": "33.9 %"}),
    "pymeterbus-elv": ("CMeX50", {}),
    "mbus4j-rel-08": ("PadPuls M1", {"Volume": "55886.1 m³"}),
    "libmbus-rel-relay-padpuls2": ("PadPuls M2", {"Volume, due date": "25973.82 m³"}),
    "libmbus-rel-padpuls3": ("PadPuls M2", {"Next due date": "2001-12-31"}),
    "libmbus-rel-padpuls2": ("PadPuls M4", {"Energy": "0 kWh"}),
}
# Beside those with dead sensors, these send flags, or an error status with evidence.
FAULTY = {
    "libmbus-itron-cf-echo-2",
    "libmbus-landis-gyr-ultraheat-t230",
    "pymeterbus-ci76",
    "tomkomanski-apt-0b-2",
}
# Gateways, a controller, maker's data only, and meters left on another telegram.
WITHOUT_A_VALUE = (
    "libmbus-example-binary16-lvar",
    "libmbus-frame1",
    "libmbus-manual-frame7",
    "libmbus-siemens-rvd235",
    "libmbus-svm-f22-telegram2",
    "mbus4j-acw-09",
    "mbus4j-acw-0b-2",
    "mbus4j-tch-26",
    "nodembus-elv-1",
    "nodembus-elv-2",
    "pymeterbus-ci78",
    "pymeterbus-elv",
)


def by_name(name):
    return {each["name"]: each for each in page_of(name)["readings"]}


@pytest.mark.parametrize("name", PAGES)
def test_model_values_and_faults(name):
    (model, expected), shown = PAGES[name], page_of(name)
    values = {
        each["name"]: f"{each['value']} {each['unit'] or ''}".strip()
        for each in shown["readings"]
    }
    assert shown["model"] == model
    assert {each: values.get(each) for each in expected} == expected
    assert bool(shown["faults"]) == (name in FAULTY or DEAD.items() <= expected.items())


@pytest.mark.parametrize("name", sorted(PAGES.keys() - {"libmbus-edc"}))
def test_main_sensors_say_what_they_are(name):
    main = [each for each in page_of(name)["readings"] if each["level"] == "main"]
    vague = ("channel", "code", "stored value", "tariff", "forward", "backward")
    assert not [each for each in main if any(word in each["name"] for word in vague)]


@pytest.mark.parametrize(
    "name", ["libmbus-itron-cf-51", "mbusparser-itr", "libmbus-minol-minocal-wr3"]
)
def test_attached_water_meters_count_water(name):
    readings = by_name(name)
    assert readings["Volume, pulse input 1"]["counts"] == "water"
    assert readings["Volume"]["counts"] == "heat"


def test_ultraheat_dates_agree_with_its_hours_in_error():
    readings = by_name("libmbus-metrona-ultraheat-xs")
    # On 7 June it had been in error for 6 days since one, and 158 since the other.
    assert readings["Energy, month 1"]["stored_at"] == "2012-06-01T00:00:00"
    assert readings["Energy, due date"]["stored_at"] == "2012-01-01T00:00:00"


def test_record_without_data_is_not_shown():
    assert by_name("nodembus-elv-2")["Energy"]["level"] == "disabled"


@pytest.mark.parametrize(
    "case",
    [
        case
        for file in ("telegrams.jsonl", "read-outs.jsonl")
        for case in cases(file)
        if case.id in (*WITHOUT_A_VALUE, None)
    ],
)
async def test_owner_is_told_of_a_meter_without_a_value(home, port, case):
    frames = [case["hex"]] if isinstance(case["hex"], str) else case["hex"]
    await add_bus(home, port, ReplayMeter(*map(bytes.fromhex, frames)))
    await wait(home, 60)
    issues = ir.async_get(home).issues.values()
    assert "no_usable_value" in {each.translation_key for each in issues}
