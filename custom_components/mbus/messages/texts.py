"""The integration's texts, for names that Home Assistant cannot put together itself.

It does not translate placeholders.
"""

from collections.abc import Iterable
import re
from typing import Self

from homeassistant.const import MAX_LENGTH_STATE_STATE
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..models import Profile
from ..models.wording import Wording

_MARKUP = re.compile(
    r"[\\`*_\[\]<>~&|@]"
    r"|:(?=//)|(?<=www)\."  # These would make links.
    r"|^[#+=-]|^\d+[.)](?= |$)",  # These would open a heading or a list.
    re.IGNORECASE,
)


class Texts(Wording):
    """The integration's texts in Home Assistant's language."""

    @classmethod
    async def async_load(cls, hass: HomeAssistant, language: str | None = None) -> Self:
        """Load the texts, in another language if one is given."""
        texts: dict[str, str] = {}
        for category in ("common", "entity", "exceptions", "selector"):
            texts |= await async_get_translations(
                hass, language or hass.config.language, category, [DOMAIN]
            )
        return cls(texts, f"component.{DOMAIN}.")

    def faults(self, profile: Profile, keys: Iterable[str]) -> str:
        """Return faults in words, cut to fit a state. Some have a comma of their own."""
        words = "; ".join(self.fault(profile, key) for key in sorted(keys))
        if len(words) > MAX_LENGTH_STATE_STATE:
            return words[: MAX_LENGTH_STATE_STATE - 1] + "…"
        return words

    def error(self, error: HomeAssistantError) -> str:
        """Return what an error says. Its own text is always English."""
        if error.translation_domain != DOMAIN:
            return str(error)
        path = f"exceptions.{error.translation_key}.message"
        return self.get(path, **error.translation_placeholders or {})


def escaped(text: str) -> str:
    """Return a user's or a meter's text so that Markdown shows it as it is."""
    line = " ".join(text.split())
    return _MARKUP.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", line)


def name_placeholders(name: str) -> dict[str, str]:
    """Return a name for a description, which is Markdown, and for a title, which is not."""
    return {"name": escaped(name), "plain_name": name}


def code_span(text: str) -> str:
    """Return a user's text fit to stand between backticks in an issue's Markdown."""
    return "".join(each if each.isprintable() else "?" for each in text).replace(
        "`", "'"
    )
