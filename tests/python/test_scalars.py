"""Compares the scalar readers with Pydantic itself."""

import pickle
import pkgutil
import random
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Annotated

import pydantic
import pydantic.v1
import pytest

from configlens.python.scalars.registry import for_version_1, reader_named, with_constraints
from configlens.python.scalars.text import TextReader
from configlens.schema.python_keywords import RefusedValueError
from tests.python.scalar_samples import SAMPLES
from tests.support.systems import IS_WINDOWS

# Python warns about some of the random regular expressions.
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")

SEED = 1
MUTATIONS = 200
REFUSED = object()

# The readers ignore the clock and the file system, so these are compared as their plain types.
PLAIN_TYPES = {
    "pydantic.PastDate": "datetime.date",
    "pydantic.FutureDate": "datetime.date",
    "pydantic.PastDatetime": "datetime.datetime",
    "pydantic.FutureDatetime": "datetime.datetime",
    "pydantic.FilePath": "pathlib.Path",
    "pydantic.DirectoryPath": "pathlib.Path",
    "pydantic.NewPath": "pathlib.Path",
}
PIECES = [
    *"0123456789" * 2,
    *":/.,-+@ " * 3,
    *"_#?%&=[]{}()<>\"'\\^|*!~$aefxdDTZPHMSé\t\n\0\xa0\u2212ß١",
    *("//", "..", "%2e", "%zz", "00", "99", "xn--", " days"),
]
NOT_TEXTS = [None, True, False, 0, 1, -1, 30, 86_400, 2**32, 1_704_067_200_000, 10**30]
NOT_TEXTS += [0.0, 2.0, 1.5, -1.25, 0.1, 86_400.0, 1e300, float("inf"), float("nan")]

CONSTRAINED = [
    ("pydantic.AnyUrl", pydantic.UrlConstraints, {"allowed_schemes": ["s3", "https"]}),
    ("pydantic.AnyUrl", pydantic.UrlConstraints, {"host_required": True}),
    ("pydantic.AnyUrl", pydantic.UrlConstraints, {"default_host": "db", "default_port": 81}),
    ("pydantic.HttpUrl", pydantic.UrlConstraints, {"default_path": "/api"}),
    ("pydantic.HttpUrl", pydantic.Field, {"min_length": 22}),
    ("decimal.Decimal", pydantic.Field, {"gt": 0, "le": 19.99}),
    ("decimal.Decimal", pydantic.Field, {"ge": -0.5, "lt": 100, "allow_inf_nan": True}),
    ("decimal.Decimal", pydantic.Field, {"multiple_of": 0.25}),
    ("decimal.Decimal", pydantic.Field, {"max_digits": 4, "decimal_places": 2}),
    ("decimal.Decimal", pydantic.Field, {"max_digits": 2}),
    ("pydantic.ByteSize", pydantic.Field, {"ge": 1024, "lt": 10_000_000}),
    ("datetime.timedelta", pydantic.Field, {"gt": timedelta(seconds=30), "le": timedelta(days=2)}),
]


def mutate(text: str, generator: random.Random) -> str:
    for _ in range(generator.choice((1, 1, 2, 3))):
        start = generator.randint(0, len(text))
        end = start + generator.choice((0, 0, 1, 1, 1, 2, 5))
        copied = text[generator.randint(0, len(text)) :][:3]
        piece = generator.choice(("", copied, *generator.choices(PIECES, k=4)))
        text = text[:start] + piece + text[end:]
    return text


def cases(name: str, seed: int = SEED, count: int = MUTATIONS) -> Iterator[object]:
    valid, invalid = SAMPLES[name]
    generator = random.Random(f"{seed} {name}")
    yield from (*valid, *invalid, *NOT_TEXTS)
    for _ in range(count):
        yield mutate(generator.choice(valid * 3 + invalid), generator)
    for _ in range(count // 20):
        number = generator.uniform(-1, 3) * 10 ** generator.randint(0, 12)
        yield generator.choice((number, round(number, 2), int(number)))


def type_named(name: str):
    return pkgutil.resolve_name(PLAIN_TYPES.get(name, name))


def predicted(reader, data):
    try:
        return reader.read(data)
    except RefusedValueError:
        return REFUSED


def actual(adapter, data):
    try:
        return adapter.dump_python(adapter.validate_python(data), mode="json")
    except (ValueError, TypeError, ArithmeticError):
        return REFUSED


@dataclass
class Comparison:
    acceptances: int = 0
    refusals: int = 0
    false_refusals: list = field(default_factory=list)
    false_acceptances: list = field(default_factory=list)
    wrong_values: list = field(default_factory=list)
    unstable: list = field(default_factory=list)


def compare(reader, annotation, inputs) -> Comparison:
    adapter = pydantic.TypeAdapter(annotation)
    comparison = Comparison()
    for data in inputs:
        expected, found = actual(adapter, data), predicted(reader, data)
        if found is not REFUSED and predicted(reader, found) != found:
            comparison.unstable.append(data)
        if expected is REFUSED:
            comparison.refusals += 1
            if found is not REFUSED:
                comparison.false_acceptances.append(data)
            continue
        comparison.acceptances += 1
        if found is REFUSED:
            comparison.false_refusals.append(data)
        # A reader keeps the input where Pydantic does not read its own output back.
        elif found != expected and actual(adapter, expected) == expected:
            comparison.wrong_values.append((data, found, expected))
    return comparison


def assert_agreement(comparison: Comparison) -> None:
    assert comparison.false_refusals == []
    assert comparison.wrong_values == []
    assert comparison.unstable == []
    assert len(comparison.false_acceptances) <= comparison.refusals / 100


@pytest.mark.parametrize("name", SAMPLES)
def test_a_reader_agrees_with_pydantic(name):
    if IS_WINDOWS and "Path" in name:
        pytest.skip("Windows has other paths than the POSIX ones that configlens shows")
    assert_agreement(compare(reader_named(name), type_named(name), cases(name)))


@pytest.mark.parametrize(("name", "marker", "constraints"), CONSTRAINED)
def test_a_constrained_reader_agrees_with_pydantic(name, marker, constraints):
    reader = with_constraints(reader_named(name), constraints)
    annotation = Annotated[type_named(name), marker(**constraints)]
    assert_agreement(compare(reader, annotation, cases(name)))
    assert pickle.loads(pickle.dumps(reader)) == reader
    assert reader.example is None or predicted(reader, reader.example) is not REFUSED


@pytest.mark.parametrize(
    "constraints",
    [
        {"strip_whitespace": True, "min_length": 2, "max_length": 5},
        {"strip_whitespace": True, "to_upper": True},
        {"to_lower": True, "to_upper": True, "max_length": 6},
    ],
)
def test_text_agrees_with_pydantic(constraints):
    annotation = Annotated[str, pydantic.StringConstraints(**constraints)]
    inputs = [*cases("pydantic.ByteSize"), "\x1c ab\u3000", "\ud800"]
    assert_agreement(compare(TextReader(**constraints), annotation, inputs))


def test_samples_and_examples_are_what_they_claim():
    for name, (valid, invalid) in SAMPLES.items():
        if IS_WINDOWS and "Path" in name:
            continue
        reader = reader_named(name)
        adapter = pydantic.TypeAdapter(type_named(name))
        assert [text for text in (*valid, reader.example) if actual(adapter, text) is REFUSED] == []
        assert [text for text in invalid if predicted(reader, text) is not REFUSED] == []
        assert [text for text in invalid if actual(adapter, text) is not REFUSED] == []
        assert pickle.loads(pickle.dumps(reader)) == reader


def test_json_types_name_what_is_accepted():
    for name in SAMPLES:
        reader = reader_named(name)
        types = set(reader.json_types)
        assert ("boolean" in types) == (predicted(reader, True) is not REFUSED), name
        assert bool(types & {"integer", "number"}) == (predicted(reader, 0) is not REFUSED), name


def test_odd_input_is_accepted_or_refused():
    inputs = [10**5000, -(10**5000), "\ud800", "\0", "(" * 900, "a{99999999999}", "1e999999999"]
    inputs += [piece * 20_000 for piece in ("9", " ", '"<', "a,")]
    for name, (valid, _) in SAMPLES.items():
        reader = reader_named(name)
        for data in (*inputs, valid[0] + "\ud800", valid[0] + "0" * 20_000):
            found = predicted(reader, data)
            assert found is REFUSED or reader.read(found) == found


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in SAMPLES
        if for_version_1(reader_named(name))
        and (name.startswith("ipaddress.") or hasattr(pydantic.v1, name.partition(".")[2]))
    ],
)
def test_version_1_refuses_only_what_pydantic_1_does(name):
    reader = for_version_1(reader_named(name))
    annotation = pkgutil.resolve_name(name.replace("pydantic.", "pydantic.v1."))
    assert predicted(reader, "nonsense") is REFUSED
    for data in cases(name):
        found = predicted(reader, data)
        if found is REFUSED:
            with pytest.raises(pydantic.v1.ValidationError):
                pydantic.v1.parse_obj_as(annotation, data)
        else:
            assert found is data


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("pydantic.HttpUrl", "ftp://example.com", "its scheme must be http or https"),
        ("pydantic.HttpUrl", "example.com", "it must start with a scheme, such as https://"),
        ("pydantic.RedisDsn", "redis://cache:secret", "its port is not a number from 0 to 65535"),
        ("pydantic.PostgresDsn", "postgres:///app", "it has no host"),
        (
            "pydantic.PostgresDsn",
            "postgres://user:sec#ret@db/app",
            "a /, ? or # in its password must be written as %2F, %3F or %23",
        ),
        ("datetime.timedelta", "30", "a bare number is not a duration: write PT30S or 00:00:30"),
        ("datetime.date", "2023-02-29", "the calendar has no such day"),
        ("pydantic.EmailStr", "root@localhost", "the domain after its @ must have a dot"),
        ("re.Pattern", "(secret", "a parenthesis is not closed"),
    ],
)
def test_the_reason(name, text, reason):
    with pytest.raises(RefusedValueError) as refusal:
        reader_named(name).read(text)
    assert refusal.value.reason == reason


def test_a_url_is_too_long_only_if_it_is_so_both_as_written_and_normalised():
    reader = with_constraints(reader_named("pydantic.HttpUrl"), {"max_length": 10})
    assert reader.read("http://ab") == "http://ab/"
    assert reader.read("http://abc") == "http://abc"
    assert predicted(reader, "http://abcd") is REFUSED


def test_a_list_of_hosts_with_a_tab_among_its_slashes_is_accepted():
    assert reader_named("pydantic.NatsDsn").read("tls:/\t/u:p@,bus") == "tls:/\t/u:p@,bus"


def test_a_pattern_for_a_newer_python_is_accepted():
    assert reader_named("re.Pattern").read(r"end\z") == r"end\z"


def test_unknown_names_and_constraints_are_ignored():
    assert reader_named("zoneinfo.ZoneInfo") is None
    constraints = {"title": "x", "gt": "x", "max_length": None, "allowed_schemes": [1]}
    for name in SAMPLES:
        assert with_constraints(reader_named(name), constraints) == reader_named(name)


def test_the_registry_imports_neither_pydantic_nor_the_slow_libraries():
    code = "import sys, configlens.python.scalars.registry; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pydantic", "pydantic_core", "ada_url", "email_validator"} & set(modules)
