"""Start the `mbus` command, which runs without Home Assistant."""

from importlib.util import find_spec, module_from_spec
import sys

INTEGRATION = "custom_components.mbus"


def skip_integration_setup() -> None:
    """Make the integration's lower layers importable without Home Assistant.

    Importing them would run the integration's `__init__.py`, which imports it.
    So register that package without running the file.
    """
    spec = find_spec(INTEGRATION)
    assert spec
    sys.modules.setdefault(INTEGRATION, module_from_spec(spec))


def main() -> None:
    """Run the command line."""
    skip_integration_setup()
    from .cli import run  # noqa: PLC0415

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
