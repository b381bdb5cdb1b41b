"""The names that are secret or plain whatever configlens would guess."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache


@dataclass(frozen=True, slots=True)
class SecretNames:
    """The project file's `secrets` and `not-secrets`, and the variables that are used as secrets.

    A pattern matches the name of a variable, a file or a key, or a key's dotted path. It may hold
    `*`, and case is ignored.
    """

    secret: tuple[str, ...] = ()
    plain: tuple[str, ...] = ()
    # Some key reads each of these variables as a secret.
    variables: frozenset[str] = frozenset()

    @property
    def has_patterns(self) -> bool:
        return bool(self.secret or self.plain)

    @property
    def has_paths(self) -> bool:
        """Return whether a key's secrecy may depend on its whole path."""
        return any("." in pattern for pattern in (*self.secret, *self.plain))

    def lists_as_secret(self, name: str) -> bool:
        return bool(self.secret) and _matches(name, self.secret)

    def lists_as_plain(self, name: str) -> bool:
        return bool(self.plain) and _matches(name, self.plain)


NO_SECRET_NAMES = SecretNames()


@lru_cache(maxsize=16_384)
def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name.lower(), pattern.lower()) for pattern in patterns)
