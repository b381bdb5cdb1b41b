"""Makes the calls of the application's own resolvers, and keeps those that succeed.

The engine never makes a call. It stops at one whose result it lacks, so that its caller can make
the call with no lock held, and then run the engine again. Threads that need one call share it.
"""

import inspect
import threading
from collections.abc import Awaitable, Callable, Hashable, Iterable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from configlens.core.messages import escape_controls
from configlens.resolution import resolver
from configlens.resolution.placeholder_checks import COMMON_OPTIONS
from configlens.resolution.resolver import AbsentError, Answer, CallError, Request
from configlens.resolution.values import Secrecy, Unknown
from configlens.runtime.errors import ConfigError
from configlens.runtime.resolvers import ResolvedValue, Resolver, Resolvers


@dataclass(eq=False, repr=False)
class Call:
    """One call of a resolver, shared by all the threads and tasks that need its result."""

    key: Hashable
    name: str
    function: Callable[[], Any]
    result: Future[Any] = field(default_factory=Future)
    # The thread that calls the function, and whether that has returned or raised.
    caller: int | None = None
    has_returned: threading.Event = field(default_factory=threading.Event)
    # What an async resolver returned, until a task takes it in order to await it.
    awaitable: Awaitable[Any] | None = None

    @property
    def error(self) -> BaseException | None:
        return self.result.exception() if self.result.done() else None


@dataclass(slots=True)
class Read:
    """The calls that one read has needed. It keeps their results, even if they are failures."""

    calls: dict[Hashable, Call] = field(default_factory=dict)
    # With this, the engine goes on past a call that lacks its result, and lists it here.
    unfinished: list[Call] | None = None

    @property
    def saw_failure(self) -> bool:
        """Say whether a call failed. A `KeyError` is an answer, to which a default may apply."""
        errors = (call.error for call in self.calls.values())
        return any(error and not isinstance(error, KeyError) for error in errors)


class CallNeededError(Exception):
    """Stops the engine at a call that has no result yet."""

    def __init__(self, call: Call) -> None:
        super().__init__(call.name)
        self.call = call


class WouldBlockError(Exception):
    """A read inside a running event loop needs an async resolver that has not been awaited."""


class ResolverLeftBehindError(Exception):
    """The config comes from another process, and its resolver could not be pickled."""


class _AbandonedError(Exception):
    """Marks a call that was cancelled or interrupted, so that those waiting for it retry."""


class ResolverCalls:
    """Adapts the application's resolvers to the engine."""

    def __init__(self, resolvers: Resolvers, results: Mapping[Hashable, Any] | None = None) -> None:
        """`results` are those of `successes`, from the process that the config comes from."""
        self.resolvers = dict(resolvers)
        self._functions = {name: _as_function(name, given) for name, given in resolvers.items()}
        self._calls: dict[Hashable, Call] = {}
        self._lock = threading.Lock()
        for key, value in (results or {}).items():
            self._calls[key] = Call(key, "", tuple)
            self._calls[key].result.set_result(value)

    def for_engine(self, current: Callable[[], Read]) -> dict[str, resolver.Resolver]:
        """Return the engine's resolvers. `current` gives the read on whose behalf it runs."""

        def answer(request: Request) -> Answer:
            read = current()
            call = self._call_for(request, read)
            if call.result.done():
                return _as_answer(request.name, call.result)
            if read.unfinished is None:
                raise CallNeededError(call)
            read.unfinished.append(call)
            return Answer(Unknown.PENDING, external=True)

        return dict.fromkeys(self._functions, resolver.Resolver("", "", answer, options=None))

    def finish(self, call: Call) -> None:
        """Make a call, or wait for the thread that is making it."""
        self._start(call)
        if not call.result.done():
            import asyncio

            try:
                asyncio.get_running_loop()
            except RuntimeError:
                pass
            else:
                raise WouldBlockError(call.name)
            asyncio.run(self._await(call))

    async def finish_all(self, calls: Iterable[Call]) -> None:
        """Make the calls, and await the async ones concurrently."""
        import asyncio

        distinct = list(dict.fromkeys(calls))
        for call in distinct:
            self._start(call)
        await asyncio.gather(*(self._await(call) for call in distinct if not call.result.done()))

    def forget_failures(self) -> None:
        with self._lock:
            self._calls = {key: call for key, call in self._calls.items() if not call.error}

    def successes(self) -> dict[Hashable, Any]:
        with self._lock:
            done = [call for call in self._calls.values() if call.result.done()]
        return {call.key: call.result.result() for call in done if not call.error}

    def _call_for(self, request: Request, read: Read) -> Call:
        options = {k: v for k, v in request.options.items() if k not in COMMON_OPTIONS}
        is_typed = request.caller.has_typed_arguments
        given = [v.plain for v in request.caller.values] if is_typed else request.arguments
        key = (request.name, repr(given), frozenset(options.items()))
        call = read.calls.get(key)
        if call is None or isinstance(call.error, _AbandonedError):
            fresh = Call(
                key, request.name, partial(self._functions[request.name], *given, **options)
            )
            with self._lock:
                call = read.calls[key] = self._calls.setdefault(key, fresh)
        return call

    def _start(self, call: Call) -> None:
        """Call the function, unless another thread does, and wait until it has returned."""
        with self._lock:
            earlier, call.caller = call.caller, call.caller or threading.get_ident()
        if earlier is None:
            try:
                if inspect.isawaitable(result := call.function()):
                    call.awaitable = result
                else:
                    call.result.set_result(result)
            except BaseException as error:
                self._record_failure(call, error)
            finally:
                call.has_returned.set()
        elif earlier == threading.get_ident() and not call.has_returned.is_set():
            name = escape_controls(call.name)
            raise ConfigError(f"The resolver {name} reads a value that needs its own result")
        call.has_returned.wait()

    async def _await(self, call: Call) -> None:
        import asyncio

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
            self._record_failure(call, error)

    def _record_failure(self, call: Call, error: BaseException) -> None:
        """Make an exception the call's result. A cancelled or interrupted call is made again."""
        if isinstance(error, Exception):
            call.result.set_exception(error)
            return
        with self._lock:
            self._calls.pop(call.key, None)
        call.result.set_exception(_AbandonedError())
        raise error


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
    error = result.exception()
    if isinstance(error, ResolverLeftBehindError):
        message = f"The resolver {escape_controls(name)} could not be pickled with the config"
        help = (
            "define it at the top level of a module, or call validate() before you send the config"
        )
        raise CallError(message, help)
    if error:
        kind = AbsentError if isinstance(error, KeyError) else CallError
        raise kind(f"The resolver {escape_controls(name)} raised {type(error).__name__}") from error
    given = result.result()
    given = given if isinstance(given, ResolvedValue) else ResolvedValue(given)
    secrecy = Secrecy.DECLARED if given.sensitive else Secrecy.PUBLIC
    return Answer(given.value, external=True, secrecy=secrecy)
