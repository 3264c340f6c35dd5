"""Files that are kept in memory for a while, behind a signed link."""

from contextlib import suppress
from datetime import timedelta
from http import HTTPStatus
import secrets

from aiohttp import hdrs, web
from homeassistant.components.http.auth import async_sign_path
from homeassistant.core import HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.http import HomeAssistantView
from homeassistant.helpers.network import NoURLAvailableError, get_url
from homeassistant.util import dt as dt_util

from ..const import DOMAIN

_LIFETIME = timedelta(hours=1)


class Downloads(HomeAssistantView):
    """Serves CSV files. The token keeps one user from guessing another's."""

    url = f"/api/{DOMAIN}/download/{{token}}/{{name}}"
    name = f"api:{DOMAIN}:download"

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with no files."""
        self._hass = hass
        self._files: dict[tuple[str, str], bytes] = {}

    @callback
    def async_offer(self, name: str, content: bytes) -> dict[str, str | None]:
        """Keep a file, and return its link."""
        hass, token = self._hass, secrets.token_hex(16)
        self._files[token, name] = content

        @callback
        def forget(_now: object) -> None:
            del self._files[token, name]

        async_call_later(hass, _LIFETIME, HassJob(forget, cancel_on_shutdown=True))
        path = async_sign_path(hass, self.url.format(token=token, name=name), _LIFETIME)
        full_url = None
        with suppress(NoURLAvailableError):
            full_url = get_url(hass, prefer_external=True) + path
        expires = dt_util.now() + _LIFETIME
        return {
            "url": path,
            "full_url": full_url,
            "expires": expires.isoformat(timespec="seconds"),
        }

    async def get(self, request: web.Request, token: str, name: str) -> web.Response:
        """Send a file."""
        if (content := self._files.get((token, name))) is None:
            return web.Response(status=HTTPStatus.NOT_FOUND)
        return web.Response(
            body=content,
            content_type="text/csv",
            charset="utf-8",
            headers={
                hdrs.CONTENT_DISPOSITION: f'attachment; filename="{name}"',
                hdrs.CACHE_CONTROL: "no-store",
            },
        )
