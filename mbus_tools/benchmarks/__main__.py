"""Run the benchmarks: each module of this package, by its `async def run()`."""

from argparse import ArgumentParser
import asyncio
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules


def main() -> None:
    """Run the benchmarks that are named, or all."""
    modules = iter_modules([str(Path(__file__).parent)])
    names = [module.name for module in modules if not module.name.startswith("_")]
    parser = ArgumentParser(prog="scripts/benchmark", description="Measure speed.")
    parser.add_argument("names", nargs="*", choices=names, help="default: all")
    parser.add_argument(
        "--corpus",
        type=Path,
        help='more frames for decoding, one a line: hex, or JSON with the key "hex"',
    )
    arguments = parser.parse_args()
    if arguments.corpus and not arguments.corpus.is_file():
        parser.error(f"{arguments.corpus} is not a file")
    for name in arguments.names or names:
        options = {"corpus": arguments.corpus} if name == "decoding" else {}
        asyncio.run(import_module(f"{__package__}.{name}").run(**options))


if __name__ == "__main__":
    main()
