"""What an application needs in order to write its own resolvers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from configlens.runtime.masking import masked_repr


@dataclass(frozen=True, repr=False)
class ResolvedValue:
    """A resolver's result, with a flag that marks it as a secret.

    Return `ResolvedValue(password, sensitive=True)` from a resolver to have the value masked in
    errors, warnings, `repr()` and `to_dict(redact=True)`. Reading it still gives the real value.

    Attributes:
        value: The value of the placeholder.
        sensitive: Whether the value is a secret.
    """

    value: Any
    sensitive: bool = False

    def __repr__(self) -> str:
        shown = masked_repr(self.value, is_secret=self.sensitive)
        return f"ResolvedValue({shown}, sensitive={self.sensitive})"


class Resolver(ABC):
    """The base class for a resolver, which supplies the values of `${name:key}` placeholders.

        class Vault(Resolver):
            def resolve(self, key):
                return ResolvedValue(read_secret(key), sensitive=True)

        config = Config.load("config.yaml", resolvers={"vault": Vault()})

    A plain function that takes the same arguments as `resolve` works too. Each distinct call is
    made when a value first needs it. Its result is kept, and a failure is not: the next read that
    needs it calls again.
    """

    @abstractmethod
    def resolve(self, key: str, /, *args: Any, **kwargs: Any) -> Any:
        """Return the value for `${name:key}`. This method may be `async`.

        Raise `KeyError` if the key does not exist, so that the placeholder's `default=` applies.
        Any other exception becomes a `ResolverError`.

        Args:
            key: The placeholder's first argument.
            args: Its other arguments. Arguments are strings, except in the "omegaconf" dialect,
                where they keep their types.
            kwargs: Its `name=value` options as strings, except for `default` and `sensitive`, which
                configlens handles.

        Returns:
            Any value, or `ResolvedValue(value, sensitive=True)` for a secret.
        """


Resolvers = Mapping[str, Resolver | Callable[..., Any]]
