"""An owner's profiles: the YAML files in the configuration's `mbus` folder."""

from pathlib import Path
import zlib

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..messages.texts import code_span
from ..models import LIBRARY, Catalog
from ..models.catalog import with_folder

_CATALOG: HassKey[Catalog] = HassKey(f"{DOMAIN}_catalog")
_ISSUE = "profile_file"


@callback
def async_catalog(hass: HomeAssistant) -> Catalog:
    """Return the profiles as they were last loaded."""
    return hass.data.get(_CATALOG, LIBRARY)


async def async_load_catalog(hass: HomeAssistant) -> None:
    """Read the owner's files anew, and keep an issue for each that cannot be used."""
    folder = Path(hass.config.path(DOMAIN))
    hass.data[_CATALOG], errors = await hass.async_add_executor_job(with_folder, folder)

    # A file may be named after a meter's number, which has no place in an issue's id.
    issues = {f"{_ISSUE}-{zlib.crc32(bytes(each.file)):x}": each for each in errors}
    async_delete_file_issues(hass, keep=set(issues))
    for issue_id, error in issues.items():
        LOGGER.warning("A profile is left out: %s", error)
        name = str(error.file.relative_to(folder.parent))
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key="profile_file_invalid",
            translation_placeholders={
                "file": code_span(name),
                "line": str(error.line),
                "cause": code_span(error.cause),
            },
        )


@callback
def async_delete_file_issues(hass: HomeAssistant, keep: set[str] | None = None) -> None:
    """Take back the issues about an owner's files."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if (
            domain == DOMAIN
            and issue_id.startswith(_ISSUE)
            and issue_id not in (keep or ())
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
