"""An application's own resolvers, sync and async."""

import asyncio
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

from configlens import ResolvedValue, Resolver, ResolverError


class Recorder(Resolver):
    def __init__(self):
        self.calls = []

    def resolve(self, key):
        self.calls.append(key)
        return key


def test_a_read_calls_only_what_it_needs_and_each_once(load):
    r = Recorder()
    text = "a: ${r:1}\nb: ${a}${r:1}${r:2}\ns: {c: '${r:3}', d: '${r:4,default=${r:5}}'}"
    config = load(text, resolvers={"r": r})
    assert (len(config.s), repr(config), r.calls) == (2, repr(config), [])
    assert (config.b, config.a, r.calls) == ("112", "1", ["1", "2"])
    config.validate()
    asyncio.run(config.resolve_all())
    assert r.calls == ["1", "2", "3", "4"]


def test_a_condition_needs_only_what_decides_it(load):
    typed = {"properties": {"port": {"type": "integer"}}}
    schema = {
        "properties": {"tls": {"type": "boolean"}},
        "if": {"properties": {"tls": {"const": True}}},
        "then": typed,
    }
    for key, value, calls in (("port", 1, ["1", "true"]), ("other", "x", ["x"])):
        r = Recorder()
        config = load(
            "tls: ${r:true}\nport: ${r:1}\nother: ${r:x}", schema=schema, resolvers={"r": r}
        )
        assert (config[key], r.calls) == (value, calls)


def test_a_union_needs_only_its_tag(load):
    def branch(kind, type_):
        return {
            "properties": {
                "kind": {"const": kind},
                "n": {"type": type_},
                "other": {"type": "string"},
            }
        }

    r, schema = Recorder(), {"oneOf": [branch("a", "string"), branch("b", "integer")]}
    config = load("kind: ${r:b}\nn: ${r:1}\nother: ${r:x}", schema=schema, resolvers={"r": r})
    assert (config.n, r.calls) == (1, ["1", "b"])


def test_results_may_be_typed_or_sensitive(load):
    resolvers = {
        "typed": lambda key, *more, **options: ResolvedValue(
            {"n": int(key), "rest": (more, options)}
        ),
        "secret": lambda key: ResolvedValue(key[::-1], sensitive=True),
        "missing": {}.__getitem__,
    }
    schema = {"properties": {"a": {"properties": {"n": {"type": "number"}}}}}
    text = "a: ${typed:1,x,y=z,sensitive=false}\nb: ${secret:abc}!\nc: ${missing:k,default=d}"
    config = load(text, resolvers=resolvers, schema=schema)
    assert repr(config.to_dict(redact=True)) == repr(
        {"a": {"n": 1.0, "rest": [["x"], {"y": "z"}]}, "b": "[REDACTED]", "c": "d"}
    )


def test_the_repr_of_a_result_masks_secrets():
    assert repr(ResolvedValue("hush", True)) == "ResolvedValue([REDACTED], sensitive=True)"
    shown = repr(ResolvedValue("pg://app:hush@db"))
    assert shown == "ResolvedValue('pg://app:[REDACTED]@db', sensitive=False)"


def test_a_resolver_that_raises(load):
    def broken(key):
        raise OSError(f"no route for {key}")

    text = "db: {host: '${r:x}', other: '${r:${env:TOKEN}}'}"
    config = load(text, resolvers={"r": broken}, env={"TOKEN": "hu" + "sh"})
    with pytest.raises(ResolverError, match="raised OSError: no route for x") as raised:
        _ = config.db.host
    assert (raised.value.path, type(raised.value.__cause__)) == ("db.host", OSError)
    for read in (lambda: config.db.other, config.validate):
        with pytest.raises(ResolverError) as raised:
            read()
        assert "hush" not in "".join(traceback.format_exception(raised.value))


def test_async_resolvers_overlap(load):
    """Each resolver waits until all three have started, so they must run concurrently."""

    async def main():
        barrier = asyncio.Barrier(3)

        async def together(key):
            await barrier.wait()
            return key

        async def twice(key):
            return key * 2

        text = "a: ${r:1}\nb: ['${r:2}', '${twice:${r:3}}']\nc: ${r:1}"
        config = load(text, resolvers={"r": together, "twice": twice})
        with pytest.raises(ResolverError, match="resolve_all"):
            _ = config.a
        await asyncio.wait_for(asyncio.gather(config.resolve_all(), config.resolve_all()), 30)
        return config.to_dict()

    assert asyncio.run(main()) == {"a": "1", "b": ["2", "33"], "c": "1"}


def test_an_async_resolver_works_outside_a_loop_and_after_being_cancelled(load):
    attempts = []

    async def slow_at_first(key):
        attempts.append(key)
        if len(attempts) == 1:
            await asyncio.Event().wait()
        return key

    async def give_up():
        task = asyncio.create_task(config.resolve_all())
        while not attempts:
            await asyncio.sleep(0)
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)

    config = load("a: ${r:1}", resolvers={"r": slow_at_first})
    asyncio.run(give_up())
    assert (config.a, attempts) == ("1", ["1", "1"])


def test_threads_share_one_call(load):
    r, barrier = Recorder(), threading.Barrier(8)
    config = load("\n".join(f"k{n}: ${{r:{n}}}" for n in range(50)), resolvers={"r": r})

    def read(_):
        barrier.wait()
        return dict(config)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(read, range(8))) == [{f"k{n}": str(n) for n in range(50)}] * 8
    assert len(r.calls) == 50
