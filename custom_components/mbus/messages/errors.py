"""The texts that users get for the bus's and the decoder's errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..bus import (
    BadReplyError,
    BusError,
    ClosedError,
    LineFaultError,
    NoReplyError,
    NoTurnError,
    PortBusyError,
    PortDeniedError,
    PortError,
    PortInvalidError,
    PortMissingError,
    PortSettingsError,
    PortUnreachableError,
    TcpPortMissingError,
    WrongMeterError,
)
from ..const import DOMAIN
from ..meter.access import AllowanceSpentError, NotSavedError
from ..models.errors import InvalidRequestError, OperationError
from ..protocol import DecodeError, EncryptedError, MissingKeyError, WrongKeyError

READ_ERRORS = (BusError, DecodeError)

# Keys of both the flows' errors and the exceptions. The nearest base class counts.
_KEYS: dict[type, str] = {
    AllowanceSpentError: "allowance_spent",
    BadReplyError: "bad_reply",
    BusError: "bad_reply",
    ClosedError: "closed",
    DecodeError: "undecodable",
    EncryptedError: "encrypted",
    LineFaultError: "line_fault",
    MissingKeyError: "key_missing",
    NoReplyError: "no_reply",
    NoTurnError: "no_turn",
    NotSavedError: "not_saved",
    PortBusyError: "port_busy",
    PortDeniedError: "port_denied",
    PortError: "port_lost",
    PortInvalidError: "port_invalid",
    PortMissingError: "port_missing",
    PortSettingsError: "port_settings",
    PortUnreachableError: "port_unreachable",
    TcpPortMissingError: "tcp_port_missing",
    WrongKeyError: "key_wrong",
    WrongMeterError: "wrong_meter",
}


def error_key(error: BusError | DecodeError) -> str:
    """Return the key of the text that explains an error."""
    return next(_KEYS[kind] for kind in type(error).__mro__ if kind in _KEYS)


def translated[E: HomeAssistantError](
    kind: type[E], error: BusError | DecodeError
) -> E:
    """Return a Home Assistant error that explains one of ours."""
    explained = kind(
        translation_domain=DOMAIN,
        translation_key=error_key(error),
        translation_placeholders={"cause": str(error)},
    )
    explained.__cause__ = error
    return explained


@contextmanager
def explaining() -> Iterator[None]:
    """Turn the errors of the meter and the bus into Home Assistant's."""
    try:
        yield
    except OperationError as error:
        refused = isinstance(error, InvalidRequestError)
        raise (ServiceValidationError if refused else HomeAssistantError)(
            translation_domain=DOMAIN,
            translation_key=error.key,
            translation_placeholders=error.placeholders,
        ) from error
    except READ_ERRORS as error:
        raise translated(HomeAssistantError, error) from error
