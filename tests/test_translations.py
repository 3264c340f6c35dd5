"""Every key that the code can name has a text, in both languages."""

import json
from pathlib import Path
from string import Formatter

import pytest

from custom_components.mbus.messages import errors
from custom_components.mbus.models import PROFILES
from custom_components.mbus.models.meaning import OWN_QUALIFIERS, standard_meaning
from custom_components.mbus.protocol import Quantity, Register, SecondaryAddress
from custom_components.mbus.protocol.medium import MEDIA
from custom_components.mbus.protocol.redaction import SECRETS
from custom_components.mbus.protocol.vife import describe_value

FOLDER = Path(errors.__file__).parents[1]


def flatten(tree, prefix=""):
    return {
        path: text
        for key, value in tree.items()
        for path, text in (
            flatten(value, f"{prefix}{key}.").items()
            if isinstance(value, dict)
            else [(prefix + key, value)]
        )
    }


ENGLISH, GERMAN = (
    flatten(json.loads((FOLDER / "translations" / f"{name}.json").read_text()))
    for name in ("en", "de")
)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def missing(paths):
    return sorted(set(paths) - set(ENGLISH))


def test_languages_are_in_step():
    assert {path: placeholders(text) for path, text in GERMAN.items()} == {
        path: placeholders(text) for path, text in ENGLISH.items()
    }


def test_no_sentence_is_left_in_english():
    assert not [
        path
        for path, text in ENGLISH.items()
        if text == GERMAN[path] and text.count(" ") > 4
    ]


def test_quantities_qualifiers_and_media():
    chains = [bytes([0x86, code]) for code in range(128)]
    chains += [bytes([0x86, 0xFC, code]) for code in range(128)]
    registers = [
        Register(Quantity.ENERGY, qualifiers=describe_value(c).qualifiers)
        for c in chains
    ]
    registers += [Register(Quantity.MASS, qualifiers=(q,)) for q in OWN_QUALIFIERS]

    assert not missing(f"entity.sensor.{each}.name" for each in set(Quantity) - SECRETS)
    assert not missing(
        f"common.{detail.key}"
        for each in registers
        for detail in standard_meaning(each).details
    )
    assert not missing(f"common.medium_{medium}" for medium in MEDIA.values())


@pytest.mark.parametrize("texts", [ENGLISH, GERMAN], ids=["en", "de"])
def test_fix_flow_has_the_texts_of_the_steps_that_it_shares(texts):
    own, fix = "config_subentries.meter.", "issues.meter_silent.fix_flow."
    shared = (
        "progress.",
        "error.port_",
        "step.search.",
        "step.address.",
        "step.successor.",
        "step.readings.",
    )
    paths = [path.removeprefix(own) for path in texts if path.startswith(own)]

    for path in (each for each in paths if each.startswith(shared)):
        assert texts.get(fix + path) == texts[own + path], path


def test_errors():
    assert not missing(f"exceptions.{key}.message" for key in errors._KEYS.values())


@pytest.mark.parametrize("kind", PROFILES.values(), ids=PROFILES)
def test_profile(kind):
    profile = kind(SecondaryAddress(bytes(8)))
    rows = kind.description.rows.rows
    details = [
        *(detail for meaning in kind.meanings.values() for detail in meaning.details),
        *(storage.detail for storage in kind.storages.values()),
        *(row.detail for row in rows if row.detail),
    ]
    named = [
        *(f"entity.sensor.{meaning.name}.name" for meaning in kind.meanings.values()),
        *(f"entity.sensor.{row.name}.name" for row in rows if row.name),
        *(
            f"entity.binary_sensor.{fault.key}.name"
            for fault in profile.named_faults
            if not fault.key.startswith("error_bit_")
        ),
    ]

    assert not missing(
        [
            *(
                []
                if kind.description.title
                else [f"selector.profile.options.{kind.key}"]
            ),
            f"common.{profile.polling.reason}",
            *named,
            *(f"common.{detail.key}" for detail in details),
            *(
                f"config_subentries.meter.step.settings.{part}.{option.key}"
                for option in profile.options
                for part in ("data", "data_description")
            ),
            *(
                f"selector.{option.key}.options.{choice}"
                for option in profile.options
                for choice in option.choices
            ),
        ]
    )
    assert all(placeholders(ENGLISH[path]) == {"details"} for path in named)


@pytest.mark.parametrize("texts", [ENGLISH, GERMAN], ids=["en", "de"])
def test_no_title_has_a_name_that_is_escaped_for_markdown(texts):
    assert not [
        path
        for path, text in texts.items()
        if path.endswith(".title") and "name" in placeholders(text)
    ]
