"""A configuration folder for a Home Assistant that keeps to this machine."""

import json
from pathlib import Path
import socket
from typing import Any

HOST = "127.0.0.1"
CHECKOUT = Path(__file__).parents[2]
INTEGRATION = "custom_components/mbus"
BLUEPRINTS = "blueprints/automation/mbus"

# Without default_config, nothing searches the network for devices.
CONFIGURATION = f"""\
homeassistant:
  auth_providers:
    - type: trusted_networks
      trusted_networks: [{HOST}]
      allow_bypass_login: true
    - type: homeassistant
automation: !include automations.yaml
energy:
frontend:
history:
logbook:
my:
recorder:
logger:
  default: warning
  logs:
    # The demo has no cameras or speakers, and so none of their programs.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical
"""


def available_port(preferred: int) -> int:
    """Return `preferred` if nothing listens on it, else any free port."""
    try:
        server = socket.create_server((HOST, preferred))
    except OSError:
        server = socket.create_server((HOST, 0))
    with server:
        return int(server.getsockname()[1])


def write_configuration(folder: Path, port: int) -> None:
    """Configure a Home Assistant that lacks only its first user."""
    (folder / ".storage").mkdir(parents=True)
    (folder / "configuration.yaml").write_text(CONFIGURATION)
    (folder / "automations.yaml").write_text("[]\n")

    def store(key: str, version: int, **data: Any) -> None:
        content = {"version": version, "minor_version": 1, "key": key, "data": data}
        (folder / ".storage" / key).write_text(json.dumps(content))

    # In YAML this would be a trial, which ends on all interfaces after five minutes.
    store("http", 1, server_host=[HOST], server_port=port)
    # Onboarding's own steps would add weather, radio and speech from the internet.
    store("onboarding", 4, done=["core_config", "analytics", "integration"])
    # A missing country would greet the user with a repair.
    store("core.config", 1, country="DE", currency="EUR", unit_system="metric")
    # With the loopback adapter alone (lo0 on macOS), no mDNS is sent.
    store("core.network", 1, configured_adapters=["lo", "lo0"])
    # These two load whatever the YAML says, and call out unless they are disabled.
    entries: list[dict[str, Any]] = [
        {
            "entry_id": domain,
            "domain": domain,
            "title": domain.title(),
            "data": {},
            "source": "system",
            "version": 1,
            "disabled_by": "user",
        }
        for domain in ("analytics", "marketplace")
    ]
    store("core.config_entries", 1, entries=entries)


def link_checkout(folder: Path) -> None:
    """Give a configuration folder the integration and blueprints of this checkout."""
    (folder / INTEGRATION).parent.mkdir(parents=True)
    (folder / INTEGRATION).symlink_to(CHECKOUT / INTEGRATION)
    # Copies, because Home Assistant looks for no blueprints behind a link.
    (folder / BLUEPRINTS).mkdir(parents=True)
    for blueprint in (CHECKOUT / BLUEPRINTS).glob("*.yaml"):
        blueprint.copy_into(folder / BLUEPRINTS)
