"""Every profile, and which one a meter gets.

The library is read as this module is imported, which Home Assistant does in a thread.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ..protocol import SecondaryAddress, Telegram
from .files import ProfileError, ProfileFile, load_file
from .headers import Header
from .nameplate import MODEL, text_of
from .options import OptionValue
from .profile import CONFIRMED, Profile

LIBRARY_FOLDER = Path(__file__).parent / "library"
MAX_FILES = 100

_SUFFIXES = (".yaml", ".yml")

# The modules whose `PROFILES` are written in Python alone.
_FAMILIES: tuple[ModuleType, ...] = ()


class _Claim(NamedTuple):
    """Meters that a profile is for, or that only have a name."""

    header: Header
    kind: type[Profile] | None


class Catalog:
    """Profiles by key, on top of those of another catalog."""

    def __init__(
        self,
        profiles: Mapping[str, type[Profile]],
        models: Iterable[Header] = (),
        below: Catalog | None = None,
    ) -> None:
        """Index the headers by maker."""
        self.known: dict[str, type[Profile]] = {
            **(below.known if below else {}),
            **profiles,
        }
        """With the profiles that are only there to be extended."""
        self.profiles = {k: v for k, v in self.known.items() if not k.startswith("_")}
        self.models = tuple(models)
        self._below = below
        self._claims = defaultdict[str | None, list[_Claim]](list)
        claims = [
            _Claim(header, kind)
            for key, kind in profiles.items()
            if key in self.profiles
            for header in headers_of(kind)
        ]
        for claim in (*claims, *(_Claim(header, None) for header in self.models)):
            for maker in claim.header.makers or (None,):
                self._claims[maker].append(claim)

    def pick(
        self,
        address: SecondaryAddress | None,
        telegrams: Sequence[Telegram] = (),
        chosen: str | None = None,
        notes: Mapping[str, Any] | None = None,
    ) -> type[Profile]:
        """Return the profile `chosen` if it exists, else the one that a meter picks."""
        if chosen in self.profiles:
            return self.profiles[chosen]
        keys = (c.kind.key for c in self._matching(address, telegrams) if c.kind)
        picked = self.profiles[next(filter(None, keys), Profile.key)]
        # The meter's own word counts for more than its header, but not than an owner's file.
        if self._below and picked is not self._below.profiles.get(picked.key):
            return picked
        return self.profiles.get(str((notes or {}).get(CONFIRMED)), picked)

    def choices(self, field: str) -> tuple[str, ...]:
        """Return the words that any profile takes in a field of its actions."""
        kinds = self.profiles.values()
        words = (word for kind in kinds for word in kind.choices.get(field, ()))
        return tuple(dict.fromkeys(words))

    def make(
        self,
        address: SecondaryAddress | None,
        chosen: str | None = None,
        settings: Mapping[str, OptionValue] | None = None,
        *,
        bus_size: int = 1,
        telegrams: Sequence[Telegram] = (),
        notes: Mapping[str, Any] | None = None,
    ) -> Profile:
        """Return a meter's profile, with its settings and its model's name."""
        kind = self.pick(address, telegrams, chosen, notes)
        profile = kind(address, settings, bus_size=bus_size)
        profile.is_chosen = chosen == kind.key
        self.introduce(profile, telegrams)
        return profile

    def introduce(self, profile: Profile, telegrams: Sequence[Telegram]) -> None:
        """Show a profile its meter's full read-out, and name the model."""
        profile.sample = telegrams
        profile.model = next(filter(None, self._names(profile, telegrams)), None)

    def _names(
        self, profile: Profile, telegrams: Sequence[Telegram]
    ) -> Iterator[str | None]:
        """Yield what a meter may be called, the best first."""
        claims = list(self._matching(profile.address, telegrams))
        bare = [claim.header for claim in claims if claim.kind is None]
        if self._below:
            yield from (header.model for header in bare if header in self.models)
        yield text_of(telegrams, *profile.description.model_from)
        for kind in type(profile).__mro__:
            yield from (claim.header.model for claim in claims if claim.kind is kind)
            yield vars(kind).get("model")
        yield text_of(telegrams, *MODEL)
        yield from (header.model for header in bare)

    def _matching(
        self, address: SecondaryAddress | None, telegrams: Sequence[Telegram]
    ) -> Iterator[_Claim]:
        """Yield this catalog's claims, the most exact first, and then those below."""
        makers = {None, address.manufacturer if address else None}
        claims = [claim for maker in makers for claim in self._claims.get(maker, ())]
        matching = (each for each in claims if each.header.matches(address, telegrams))
        yield from sorted(matching, key=lambda claim: claim.header.breadth)
        if self._below:
            yield from self._below._matching(address, telegrams)  # noqa: SLF001


def headers_of(kind: type[Profile]) -> list[Header]:
    """Return the headers that pick a profile, be it a file's or a class's."""
    versions = defaultdict[str, set[int]](set)
    for maker, version in kind.headers:
        versions[maker].add(version)
    return [
        *kind.description.match,
        *(
            Header.of(maker, each, kind.media)
            for maker, each in sorted(versions.items())
        ),
    ]


def load_library() -> Catalog:
    """Read the profiles that come with the integration."""
    profiles: dict[str, type[Profile]] = {
        Profile.key: Profile,
        **{profile.key: profile for family in _FAMILIES for profile in family.PROFILES},
    }
    models: list[Header] = []
    for path in sorted(LIBRARY_FOLDER.rglob("*.yaml")):
        file = load_file(path, profiles, taken=profiles, trusted=True)
        profiles |= file.profiles
        models += file.models
    return Catalog(profiles, models)


LIBRARY = load_library()
PROFILES = LIBRARY.profiles


def profile_for(address: SecondaryAddress | None) -> type[Profile]:
    """Return the library's profile that a meter's header picks."""
    return LIBRARY.pick(address)


def with_files(paths: Iterable[Path]) -> tuple[Catalog, list[ProfileError]]:
    """Return the library with an owner's files over it, and why some are left out."""
    files: list[ProfileFile] = []
    profiles: dict[str, type[Profile]] = {}
    errors = []
    for number, path in enumerate(paths):
        if number == MAX_FILES:
            cause = f"only {MAX_FILES} files are read, so this and later ones are not"
            errors.append(ProfileError(path, 1, cause))
            break
        try:
            file = load_file(path, LIBRARY.known | profiles, taken=profiles)
        except ProfileError as error:
            errors.append(error)
        else:
            files.append(file)
            profiles |= file.profiles
    models = [header for file in files for header in file.models]
    return (Catalog(profiles, models, LIBRARY) if files else LIBRARY), errors


def with_folder(folder: Path) -> tuple[Catalog, list[ProfileError]]:
    """Return what `with_files` does for a folder's YAML files, in the order of names."""
    try:
        # Editors and macOS leave hidden files of their own beside the real ones.
        paths = sorted(p for p in folder.iterdir() if not p.name.startswith("."))
    except FileNotFoundError, NotADirectoryError:
        return LIBRARY, []
    except OSError as error:
        return LIBRARY, [
            ProfileError(folder, 1, f"it cannot be read: {error.strerror}")
        ]
    catalog, errors = with_files(p for p in paths if p.suffix.lower() in _SUFFIXES)
    # Notepad adds this ending, and Explorer then hides it.
    errors += (
        ProfileError(path, 1, "its name ends in .txt: take that ending off")
        for path in paths[:MAX_FILES]
        if path.name.lower().endswith(tuple(f"{each}.txt" for each in _SUFFIXES))
    )
    return catalog, errors
