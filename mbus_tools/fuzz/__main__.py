"""Fuzz a parser with atheris. Other options, such as -seed=1, go to libFuzzer."""

from argparse import ArgumentParser
from pathlib import Path
import sys

import atheris

from ..launcher import INTEGRATION, skip_integration_setup
from ..samples import simulated_replies

skip_integration_setup()
with atheris.instrument_imports(include=[INTEGRATION, "mbus_tools.cli"]):
    from .targets import TARGETS

FOLDER = Path(__file__).parents[2] / "build" / "fuzz"


def main() -> None:
    """Run one target, going on from the inputs that earlier runs have kept."""
    parser = ArgumentParser(
        prog="scripts/fuzz",
        description=__doc__,
        epilog=f"Inputs are kept in {FOLDER}, and one that fails as TARGET-crash-*.",
    )
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=int, default=60, help="default: 60")
    arguments, options = parser.parse_known_args()
    target = TARGETS[arguments.target]

    corpus = FOLDER / arguments.target
    corpus.mkdir(parents=True, exist_ok=True)
    for index, reply in enumerate(simulated_replies()):
        (corpus / f"seed-{index}").write_bytes(target.seed(reply))
    settings = [
        f"-max_total_time={arguments.seconds}",
        f"-artifact_prefix={corpus}-",
        "-max_len=300",
        "-timeout=2",
        "-rss_limit_mb=512",
    ]
    atheris.Setup([sys.argv[0], *settings, *options, str(corpus)], target.check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
