"""Runs the application's own resolvers. Each distinct call is made once, across all threads."""

import asyncio
import inspect
import threading
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Hashable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from configlens.core.messages import escape_controls
from configlens.resolution import resolver
from configlens.resolution.placeholder_checks import COMMON_OPTIONS
from configlens.resolution.resolver import AbsentError, Answer, CallError, Request
from configlens.resolution.values import Secrecy, Unknown
from configlens.runtime.errors import ConfigError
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
    made once for a loaded config, when a value first needs it.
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


class WouldBlockError(Exception):
    """A read inside a running event loop needs an async resolver that has not been awaited."""


@dataclass(eq=False, repr=False)
class _Call:
    """One call of a resolver, shared by all the threads and tasks that need its result."""

    result: Future[Any] = field(default_factory=Future)
    # What an async resolver returned, until a task takes it in order to await it.
    awaitable: Awaitable[Any] | None = None
    # Set once the resolver has returned or raised.
    was_made: threading.Event = field(default_factory=threading.Event)
    is_async: bool = False


class ResolverCalls:
    """Adapts the application's resolvers to the engine, and caches the result of each call."""

    def __init__(self, resolvers: Resolvers) -> None:
        self._functions = {name: _as_function(name, given) for name, given in resolvers.items()}
        self._calls: dict[Hashable, _Call] = {}
        self._lock = threading.Lock()

    def blocking(self) -> dict[str, resolver.Resolver]:
        """Return resolvers for the engine that wait for the result of an async call."""
        return self._for_engine(None)

    def deferring(self, unfinished: set[Hashable]) -> dict[str, resolver.Resolver]:
        """Return resolvers that do not wait: an async call is added to `unfinished` instead."""
        return self._for_engine(unfinished)

    async def finish(self, unfinished: set[Hashable]) -> None:
        """Await the calls concurrently. A failure is kept, and raised when its value is read."""
        waiting = [(key, call) for key in unfinished if (call := self._calls.get(key))]
        await asyncio.gather(*(self._await(key, call) for key, call in waiting))

    def _for_engine(self, unfinished: set[Hashable] | None) -> dict[str, resolver.Resolver]:
        def run(request: Request) -> Answer:
            options = {k: v for k, v in request.options.items() if k not in COMMON_OPTIONS}
            is_typed = request.caller.has_typed_arguments
            given = [v.plain for v in request.caller.values] if is_typed else request.arguments
            key = (request.name, repr(given), frozenset(options.items()))
            function = self._functions[request.name]
            while True:
                call = self._call_once(key, lambda: function(*given, **options))
                if call.is_async and not call.result.done():
                    if unfinished is not None:
                        unfinished.add(key)
                        return Answer(Unknown.PENDING, external=True)
                    self._run_blocking(key, call, request.name)
                if not isinstance(call.result.exception(), _Abandoned):
                    return _as_answer(request.name, call.result)

        return dict.fromkeys(self._functions, resolver.Resolver("", "", run, options=None))

    def _call_once(self, key: Hashable, make: Callable[[], Any]) -> _Call:
        fresh = _Call()
        with self._lock:
            call = self._calls.setdefault(key, fresh)
        if call is fresh:
            try:
                if inspect.isawaitable(result := make()):
                    call.awaitable, call.is_async = result, True
                else:
                    call.result.set_result(result)
            except BaseException as error:
                self._record_failure(key, call, error)
            finally:
                call.was_made.set()
        call.was_made.wait()
        return call

    def _run_blocking(self, key: Hashable, call: _Call, name: str) -> None:
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            pass
        else:
            raise WouldBlockError(name)
        asyncio.run(self._await(key, call))

    async def _await(self, key: Hashable, call: _Call) -> None:
        with self._lock:
            awaitable, call.awaitable = call.awaitable, None
        if awaitable is None:
            # Another task owns the call. The shield keeps our cancellation from cancelling it.
            with suppress(Exception):
                await asyncio.shield(asyncio.wrap_future(call.result))
            return
        try:
            call.result.set_result(await awaitable)
        except BaseException as error:
            self._record_failure(key, call, error)

    def _record_failure(self, key: Hashable, call: _Call, error: BaseException) -> None:
        """Keep an exception as the call's result. A cancelled or interrupted call is made again."""
        if isinstance(error, Exception):
            call.result.set_exception(error)
            return
        with self._lock:
            del self._calls[key]
        call.result.set_exception(_Abandoned())
        raise error


class _Abandoned(Exception):
    """Marks a call that was cancelled or interrupted, so that those waiting for it retry."""


def _as_function(name: str, resolver: object) -> Callable[..., Any]:
    if isinstance(resolver, type) and issubclass(resolver, Resolver):
        resolver = resolver()
    function = resolver.resolve if isinstance(resolver, Resolver) else resolver
    if not callable(function):
        raise ConfigError(
            f"The resolver {escape_controls(name)} is neither a function nor a Resolver"
        )
    return function


def _as_answer(name: str, result: Future[Any]) -> Answer:
    if error := result.exception():
        kind = AbsentError if isinstance(error, KeyError) else CallError
        raise kind(f"The resolver {escape_controls(name)} raised {type(error).__name__}") from error
    given = result.result()
    given = given if isinstance(given, ResolvedValue) else ResolvedValue(given)
    secrecy = Secrecy.DECLARED if given.sensitive else Secrecy.PUBLIC
    return Answer(given.value, external=True, secrecy=secrecy)
