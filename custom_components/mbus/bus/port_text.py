"""A port as people type it."""

import re

_INVISIBLE = re.compile(r"[\ufeff\u200b]")
_QUOTES = "\"'`“”„‘’"
_HOST = r"(?:[\w.-]+|\[[0-9a-fA-F:.]+\])"
_HOST_AND_PORT = re.compile(rf"{_HOST}:\d+")
_SPACE_FOR_COLON = re.compile(r"(?<=[\w\]])\s+(?=\d+[\s/]*$)")
_URL = re.compile(r"([\w-]+)\s*:\s*/\s*/([^/?]*@)?([^?]*)(\?.*)?", re.DOTALL)
_WITHOUT_TCP_PORT = re.compile(
    r"(?!tty|cu\.|com\d+$)"  # A serial device, named without its folder.
    rf"(?:(?:socket|tcp|rfc2217)://)?(?:{_HOST}:?|[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*)",
    re.IGNORECASE,
)


def clean_port(text: str) -> str:
    """Return the path or URL that a text means. HOST:PORT is a raw TCP gateway."""
    port = _INVISIBLE.sub("", text).strip().strip(_QUOTES).strip()
    if url := _URL.fullmatch(port):
        scheme, login, place, query = url.groups("")
        # A password in the login or the query may hold spaces.
        return f"{scheme.lower()}://{login}{_tidy_place(place)}{query}"
    place = _tidy_place(port)
    if _HOST_AND_PORT.fullmatch(place):
        return f"socket://{place}"
    # Any other path may have spaces in its name.
    device = "".join(port.split()).rstrip("/")
    if device.startswith("/dev/"):
        return device
    return place if lacks_tcp_port(place) else port


def _tidy_place(place: str) -> str:
    if not re.search(r":\s*\d[^\]]*$", place):
        place = _SPACE_FOR_COLON.sub(":", place)
    return "".join(place.split()).rstrip("/")


def lacks_tcp_port(port: str) -> bool:
    """Return whether a port that cannot be opened looks like a host alone."""
    return bool(_WITHOUT_TCP_PORT.fullmatch(port))
