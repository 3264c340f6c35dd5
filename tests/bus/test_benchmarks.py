"""The search and poll benchmarks work; their figures are for a full run to give."""

import asyncio

import pytest

from mbus_tools.benchmarks import polling, search


async def test_both_methods_find_every_meter(connect, capsys, monkeypatch):
    monkeypatch.setattr(search, "BUSES", {2: 1})
    monkeypatch.setattr(search, "make_numbers", lambda *_: ["12345601", "12345602"])
    await search.run()
    lines = capsys.readouterr().out.splitlines()
    ours, theirs = lines[1::3], lines[2::3]
    assert ["0 missed, 0 invented" in line for line in ours] == [True] * 8
    # From the leading digit, these two meters are asked at each of the eight.
    assert "0 missed, 0 invented, at most 8 data requests" in theirs[0]


async def test_search_benchmark_fails_if_a_meter_is_missed(connect, monkeypatch):
    async def find_nothing(_url):
        await asyncio.sleep(1)
        return set()

    monkeypatch.setattr(search, "BUSES", {1: 1})
    monkeypatch.setattr(search, "our_search", find_nothing)
    with pytest.raises(SystemExit, match="falls short"):
        await search.run()


async def test_poll_round_is_compared_with_its_bytes_and_delays(connect, capsys):
    await polling.run()
    least = 20 * ((2 * 17 + 2 * 5 + 3 + 63) * 11 / 2400 + 4 * 0.02)
    floor = 20 * ((17 + 1 + 5 + 63) * 11 / 2400 + 2 * 0.02)
    printed = capsys.readouterr().out
    assert f"the {least:.2f} s" in printed
    assert f"the floor of {floor:.2f} s" in printed
