"""Who may call an action, and what no caller gets to see."""

from typing import Any

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.core import ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er

from ..protocol.redaction import SECRETS


async def async_require_control(call: ServiceCall, device_id: str) -> None:
    """Refuse a user who may only look at a meter: every read costs it battery."""
    if (user := await _async_user(call)) is None:
        return
    permissions = user.permissions
    if not permissions.access_all_entities(POLICY_CONTROL) and not any(
        permissions.check_entity(entity.entity_id, POLICY_CONTROL)
        for entity in er.async_entries_for_device(er.async_get(call.hass), device_id)
    ):
        raise Unauthorized(
            context=call.context, permission=POLICY_CONTROL, user_id=user.id
        )


async def async_require_admin(call: ServiceCall) -> None:
    """Refuse a user who is no administrator."""
    if (user := await _async_user(call)) and not user.is_admin:
        raise Unauthorized(context=call.context)


async def _async_user(call: ServiceCall) -> User | None:
    """Return the caller. An automation has none."""
    if not (user_id := call.context.user_id):
        return None
    if (user := await call.hass.auth.async_get_user(user_id)) is None:
        raise UnknownUser(context=call.context, permission=POLICY_CONTROL)
    return user


def without_secrets(answer: Any) -> Any:
    """Return an answer without its records of passwords and keys, wherever they stand."""
    match answer:
        case dict():
            return {key: without_secrets(value) for key, value in answer.items()}
        case list():
            return [without_secrets(each) for each in answer if not _is_secret(each)]
    return answer


def _is_secret(item: object) -> bool:
    # A record's qualifiers follow the name of its quantity.
    return isinstance(item, dict) and str(item.get("quantity")).startswith(
        tuple(SECRETS)
    )
