"""Decoding speed, beside pyMeterBus."""

from collections.abc import Callable, Sequence
from importlib.metadata import version
import json
from pathlib import Path
from statistics import fmean
import sys
import time

import meterbus

from custom_components.mbus import protocol

from ..samples import simulated_replies

ROUNDS = 30

type Decoder = Callable[[bytes], object]


def _ours(frame: bytes) -> object:
    return [(record.value, record.unit) for record in protocol.decode(frame).records]


def _theirs(frame: bytes) -> object:
    # pyMeterBus works out a value only when asked for it.
    return [(record.value, record.unit) for record in meterbus.load(frame).records]


def _forget_headers() -> None:
    """Empty the decoder's caches, as if it had never seen a meter."""
    for name, module in list(sys.modules.items()):
        if name.startswith(protocol.__name__):
            for member in vars(module).values():
                if hasattr(member, "cache_clear"):
                    member.cache_clear()


def _both_decode(frame: bytes) -> bool:
    try:
        _ours(frame)
        _theirs(frame)
    except Exception:  # noqa: BLE001 - pyMeterBus raises many kinds.
        return False
    return True


def _microseconds(decode: Decoder, frame: bytes) -> float:
    start = time.perf_counter()
    decode(frame)
    return (time.perf_counter() - start) * 1e6


def _measure(frame: bytes) -> list[float]:
    """Return the best times of pyMeterBus, of our first sight and of our next."""
    rounds = []
    for _ in range(ROUNDS):
        _forget_headers()
        rounds.append([_microseconds(each, frame) for each in (_theirs, _ours, _ours)])
    return [min(times) for times in zip(*rounds, strict=True)]


def _compare(source: str, frames: Sequence[bytes]) -> None:
    shared = [frame for frame in frames if _both_decode(frame)]
    print(f"  {source}: both decode {len(shared)} of {len(frames)} frames")
    if not shared:
        return
    theirs, first, again = map(fmean, zip(*map(_measure, shared), strict=True))
    print(f"    {'pyMeterBus ' + version('pyMeterBus'):24}{theirs:7.1f} µs a frame")
    for label, ours in (("mbus, a known meter", again), ("mbus, first sight", first)):
        print(
            f"    {label:24}{ours:7.1f} µs a frame, {theirs / ours:.1f} times as fast"
        )


def _read_corpus(path: Path) -> list[bytes]:
    """Read a frame a line: hex, or a JSON object with the key `hex`."""
    return [
        protocol.parse_hex(json.loads(line)["hex"] if line.startswith("{") else line)
        for line in path.read_text().splitlines()
    ]


async def run(corpus: Path | None = None) -> None:
    """Print the mean time from a frame's bytes to each record's value and unit."""
    print(f"Decoding (each frame's best of {ROUNDS} rounds, the decoders in turn)")
    _compare("Simulated meters", simulated_replies())
    if corpus:
        _compare(corpus.name, _read_corpus(corpus))
