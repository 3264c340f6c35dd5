"""The search and poll benchmarks work; their figures are for real time to give."""

from mbus_tools.benchmarks import polling, search


async def test_both_methods_find_every_meter(connect, capsys, monkeypatch):
    monkeypatch.setattr(search, "BUSES", {"some": [["12345601", "12345602"]]})
    monkeypatch.setattr(search, "METERS", 2)
    await search.run()
    ours, theirs = capsys.readouterr().out.splitlines()[1:]
    assert "2 of 2 found" in ours
    # From the leading digit, these two meters are asked at each of the eight.
    assert "2 of 2 found, at most 8 data requests" in theirs


async def test_poll_round_is_compared_with_its_bytes_and_delays(connect, capsys):
    await polling.run()
    least = 20 * ((2 * 17 + 2 * 5 + 3 + 63) * 11 / 2400 + 4 * 0.02)
    floor = 20 * ((17 + 1 + 5 + 63) * 11 / 2400 + 2 * 0.02)
    printed = capsys.readouterr().out
    assert f"the {least:.2f} s" in printed
    assert f"the floor of {floor:.2f} s" in printed
