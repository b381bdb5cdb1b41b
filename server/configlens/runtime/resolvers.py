"""The application's own resolvers. Each distinct call is made once, from whichever thread."""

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
from configlens.core.redaction import REDACTED
from configlens.resolution import resolver
from configlens.resolution.placeholder_checks import COMMON_OPTIONS
from configlens.resolution.resolver import AbsentError, Answer, CallError, Request
from configlens.resolution.values import Secrecy, Unknown
from configlens.runtime.errors import ConfigError


@dataclass(frozen=True, repr=False)
class ResolvedValue:
    value: Any
    sensitive: bool = False

    def __repr__(self) -> str:
        shown = REDACTED if self.sensitive else repr(self.value)
        return f"ResolvedValue({shown}, sensitive={self.sensitive})"


class Resolver(ABC):
    @abstractmethod
    def resolve(self, key: str, /, *args: Any, **kwargs: Any) -> Any:
        """The value for `${name:key}`. It may be async. `KeyError` lets `default=` apply."""


Resolvers = Mapping[str, Resolver | Callable[..., Any]]


class WouldBlockError(Exception):
    """An async resolver is needed by a read from inside an event loop."""


@dataclass(eq=False)
class _Call:
    result: Future[Any] = field(default_factory=Future)
    # What an async resolver gave, until somebody takes it to await it.
    awaitable: Awaitable[Any] | None = None
    # The resolver has returned or raised.
    was_made: threading.Event = field(default_factory=threading.Event)
    is_async: bool = False


class Calls:
    def __init__(self, resolvers: Resolvers) -> None:
        self._functions = {name: _function(name, each) for name, each in resolvers.items()}
        self._calls: dict[Hashable, _Call] = {}
        self._lock = threading.Lock()

    def blocking(self) -> dict[str, resolver.Resolver]:
        return self._for_engine(None)

    def deferring(self, unfinished: set[Hashable]) -> dict[str, resolver.Resolver]:
        """An async call gives an unknown for now, and is added to `unfinished`."""
        return self._for_engine(unfinished)

    async def finish(self, unfinished: set[Hashable]) -> None:
        """Awaits the calls together. Their failures are kept for whoever reads their values."""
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
                call = self._call(key, lambda: function(*given, **options))
                if call.is_async and not call.result.done():
                    if unfinished is not None:
                        unfinished.add(key)
                        return Answer(Unknown.PENDING, external=True)
                    self._run_to_end(key, call, request.name)
                if not isinstance(call.result.exception(), _Abandoned):
                    return _answer(request.name, call.result)

        return dict.fromkeys(self._functions, resolver.Resolver("", "", run, options=None))

    def _call(self, key: Hashable, make: Callable[[], Any]) -> _Call:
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
                self._fail(key, call, error)
            finally:
                call.was_made.set()
        call.was_made.wait()
        return call

    def _run_to_end(self, key: Hashable, call: _Call, name: str) -> None:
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
            # Shielded, as giving up on it must not cancel it for its owner.
            with suppress(Exception):
                await asyncio.shield(asyncio.wrap_future(call.result))
            return
        try:
            call.result.set_result(await awaitable)
        except BaseException as error:
            self._fail(key, call, error)

    def _fail(self, key: Hashable, call: _Call, error: BaseException) -> None:
        """A call that was cancelled or interrupted has no result, and is made again."""
        if isinstance(error, Exception):
            call.result.set_exception(error)
            return
        with self._lock:
            del self._calls[key]
        call.result.set_exception(_Abandoned())
        raise error


class _Abandoned(Exception):
    pass


def _function(name: str, resolver: object) -> Callable[..., Any]:
    if isinstance(resolver, type) and issubclass(resolver, Resolver):
        resolver = resolver()
    function = resolver.resolve if isinstance(resolver, Resolver) else resolver
    if not callable(function):
        raise ConfigError(
            f"The resolver {escape_controls(name)} is neither a function nor a Resolver"
        )
    return function


def _answer(name: str, result: Future[Any]) -> Answer:
    if error := result.exception():
        kind = AbsentError if isinstance(error, KeyError) else CallError
        raise kind(f"The resolver {escape_controls(name)} raised {type(error).__name__}") from error
    given = result.result()
    given = given if isinstance(given, ResolvedValue) else ResolvedValue(given)
    secrecy = Secrecy.DECLARED if given.sensitive else Secrecy.PUBLIC
    return Answer(given.value, external=True, secrecy=secrecy)
