"""The integration's texts, for names that Home Assistant cannot put together itself.

It does not translate placeholders.
"""

from typing import Self

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..models.wording import Wording


class Texts(Wording):
    """The integration's texts in Home Assistant's language."""

    @classmethod
    async def async_load(cls, hass: HomeAssistant) -> Self:
        """Load the texts."""
        texts: dict[str, str] = {}
        for category in ("common", "entity", "exceptions", "selector"):
            texts |= await async_get_translations(
                hass, hass.config.language, category, [DOMAIN]
            )
        return cls(texts, f"component.{DOMAIN}.")


def literal(text: str) -> str:
    """Return a user's text fit to stand between backticks in an issue's Markdown."""
    return "".join(each if each.isprintable() else "?" for each in text).replace(
        "`", "'"
    )
