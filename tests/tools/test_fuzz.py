"""The fuzzer's targets stay runnable, though the fuzzer itself runs outside CI."""

import pytest

from mbus_tools.fuzz import targets
from mbus_tools.samples import simulated_replies


@pytest.mark.parametrize(
    ("name", "parser"),
    [
        ("records", "decode"),
        ("encrypted", "decode"),
        ("compact", "decode"),
        ("frame", "decode"),
        ("hex", "parse_hex"),
        ("pasted", "find_frames"),
        ("port", "clean_port"),
    ],
)
def test_seeds_are_valid_input(monkeypatch, name, parser):
    """A seed that is refused would leave the fuzzer outside the parser."""
    real, accepted = getattr(targets, parser), []

    def watched(*arguments):
        accepted.append(real(*arguments))
        return accepted[-1]

    monkeypatch.setattr(targets, parser, watched)
    target, replies = targets.TARGETS[name], simulated_replies()
    for reply in replies:
        target.check(target.seed(reply))
    assert len(accepted) == len(replies) > 0
