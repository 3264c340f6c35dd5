"""The key of a meter that encrypts. It goes into a form, and never comes back out."""

from contextlib import suppress

from homeassistant.helpers.selector import (
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import probatio

from ..coordinator import MbusCoordinator
from ..messages.errors import READ_ERRORS, error_key
from ..protocol import EncryptedError, Key

CONF_KEY = "key"

KEY_FIELD = {
    probatio.Optional(CONF_KEY): TextSelector(
        TextSelectorConfig(type=TextSelectorType.PASSWORD, autocomplete="off")
    )
}


def may_need_key(meter: MbusCoordinator | None) -> bool:
    """Return False for a meter that is known to be read without a key."""
    return (
        meter is None
        or meter.config.target.key is not None
        or not meter.state.latest
        or meter.memory.schedule.failures > 0
    )


async def async_accept_key(meter: MbusCoordinator | None, text: str) -> Key | str:
    """Return the key once it is tried on a telegram, or else the name of the error.

    A meter that cannot be asked now says nothing against it. Its next poll will.
    """
    try:
        key = Key.from_text(text)
    except ValueError:
        return "key_invalid"
    if meter is None:
        return key
    with suppress(*READ_ERRORS):
        async with meter.turn() as session:
            session.key = key
            try:
                await session.request()
            except EncryptedError as error:
                return error_key(error)
    return key
