"""Generates a settings class with env files for it, some of which hold a mistake."""

import json
import random
from dataclasses import dataclass, field

from configlens.syntax.dotenv_file import write_value
from tests.python.scalar_samples import SAMPLES

HEADER = """\
import dataclasses, datetime, decimal, enum, ipaddress, pathlib, uuid
from typing import Annotated, Any, Literal, Optional, Union
import pydantic
from annotated_types import Gt, Le
from pydantic import AliasChoices, BaseModel, ConfigDict, Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from pydantic_settings import JsonConfigSettingsSource, YamlConfigSettingsSource
from typing_extensions import TypedDict

class Colour(str, enum.Enum):
    RED = "red"
    DARK_BLUE = "dark-blue"

class Level(enum.IntEnum):
    LOW = 1
    HIGH = 10

Port = Annotated[int, Field(ge=1, le=65535)]
"""
_NAMES = [
    "host",
    "port",
    "debug",
    "timeout",
    "region",
    "workers",
    "retries",
    "level",
    "mode",
    "colour",
    "queue",
    "cache",
    "bucket",
    "limit",
    "log_level",
    "base_url",
    "max_size",
    "poolSize",
    "API_ROOT",
    "time_zone",
]
_INTEGERS = ["0", "80", "-3", "+7", "1_000", "007", "8.0", " 42 "]
_NOT_NUMBERS = ["abc", "", "1,000", "80s", "0x1F", "true"]
_TEXTS = ["hello", "", "a b", "a,b", "123", "true", "null", "[1]", "it's", "ü#1", '{"a": 1}']


@dataclass
class Sampled:
    """An annotation, with texts that a variable may have and texts that are mistakes."""

    annotation: str
    good: list[str]
    bad: list[str] = field(default_factory=list)
    default: str | None = None
    # For a nested model, these are its fields by name.
    fields: dict = field(default_factory=dict)
    is_json: bool = False


_SCALARS = [
    Sampled("int", _INTEGERS, [*_NOT_NUMBERS, "1.5", "1e3"], "5"),
    Sampled("float", [*_INTEGERS, "1.5", "1e3", ".5", "5."], _NOT_NUMBERS, "0.5"),
    Sampled(
        "bool", ["1", "0", "true", "False", "YES", "off", "n"], ["", "2", "ture", "no!"], "True"
    ),
    Sampled("str", _TEXTS, [], "'text'"),
    Sampled("Any", _TEXTS, [], "None"),
    Sampled("pydantic.SecretStr", _TEXTS, [], "pydantic.SecretStr('x')"),
    Sampled("Port", ["1", "8080", "65535"], ["0", "70000", "http"], "80"),
    Sampled("Annotated[float, Gt(0), Le(1)]", ["0.5", "1"], ["0", "1.5", "half"], "1.0"),
    Sampled("pydantic.PositiveInt", ["1", "20"], ["0", "-1", "x"], "1"),
    Sampled("pydantic.conint(multiple_of=5)", ["10", "0"], ["7"], "5"),
    Sampled("Annotated[str, Field(min_length=2, max_length=4)]", ["ab", "abcd"], ["a", "abcde"]),
    Sampled("Annotated[str, Field(pattern=r'^v\\d+$')]", ["v1", "v20"], ["1", "v", "V1"], "'v1'"),
    Sampled("pydantic.constr(strip_whitespace=True, to_lower=True)", [" AB ", "x"], []),
    Sampled("Colour", ["red", "dark-blue"], ["RED", "rde", "", "DARK_BLUE"], "Colour.RED"),
    Sampled("Level", ["1", "10"], ["2", "LOW", ""], "Level.HIGH"),
    Sampled("Literal['dev', 'prod']", ["dev", "prod"], ["Dev", "production", ""], "'dev'"),
    Sampled("Literal[1, 2]", [], ["1", "3"], "1"),
    Sampled("Literal['auto'] | int", ["auto", "4"], ["Auto", "4.5"], "'auto'"),
    Sampled("int | str", ["1", "a"], [], "1"),
    Sampled("Union[int, bool]", ["1", "7", "true"], ["maybe"], "0"),
    Sampled("bool | float", ["1", "2.5", "no"], ["x"], "False"),
    Sampled("Colour | int", ["red", "3"], ["green"], "3"),
    Sampled("pydantic.StrictInt", [], ["1", "a"], "1"),
    Sampled("pathlib.Path", ["/var/data", "data"], [], "pathlib.Path('/srv')"),
]
_NEEDING_THE_DISK = ("pydantic.FilePath", "pydantic.DirectoryPath", "pydantic.NewPath")
_LIBRARY_TYPES = [
    Sampled(name, good, bad)
    for name, (good, bad) in SAMPLES.items()
    if name.partition(".")[0] in ("pydantic", "datetime", "decimal", "ipaddress", "uuid")
    and name not in _NEEDING_THE_DISK
]


@dataclass
class Project:
    """The files of one generated project, and the variables of its process."""

    files: dict[str, str]
    environ: dict[str, str]


def generate(seed: int) -> Project:
    return _Generator(random.Random(seed)).project()


class _Generator:
    def __init__(self, chance):
        self.chance = chance
        self.classes = []
        self.options = {"env_file": ".env"}
        for name, likelihood, values in [
            ("env_prefix", 0.4, ["APP_", "my_"]),
            ("env_nested_delimiter", 0.6, ["__", "__", "."]),
            ("env_nested_max_split", 0.05, [1, 2]),
            ("case_sensitive", 0.15, [True]),
            ("extra", 0.5, ["ignore", "ignore", "allow"]),
            ("env_ignore_empty", 0.25, [True]),
            ("env_parse_none_str", 0.15, ["null", "None"]),
            ("env_parse_enums", 0.1, [True]),
            ("enable_decoding", 0.03, [False]),
            ("populate_by_name", 0.1, [True]),
            ("nested_model_default_partial_update", 0.1, [True]),
            ("env_file", 0.2, [(".env", ".env.local")]),
        ]:
            if self.happens(likelihood):
                self.options[name] = chance.choice(values)
        self.mistakes = 0.0 if self.happens(0.4) else 0.15

    def happens(self, likelihood):
        return self.chance.random() < likelihood

    def project(self):
        lines, variables, hooks = [], [], []
        for name in self.chance.sample(_NAMES, self.chance.randint(1, 7)):
            sampled = self.type(depth=2)
            declaration, variable, is_required = self.field(name, sampled, is_outermost=True)
            lines.append(declaration)
            if is_required or self.happens(0.75):
                variables += self.variables(variable, sampled)
        if self.happens(0.1):
            lines.append("tags: Annotated[list[str], NoDecode] = []")
            hooks.append(_SPLITTER)
            variables.append((self.cased(self.options.get("env_prefix", "") + "tags"), "a,b"))
        if self.happens(self.mistakes):
            variables.append((self.chance.choice(["OTHER", "APP_OTHER", "HOST", "PORT"]), "1"))
        files, environ = self.spread(variables)
        if self.happens(0.1):
            kind = self.chance.choice(["yaml", "json"])
            self.options[f"{kind}_file"] = f"config.{kind}"
            hooks.append(_SOURCES.format(kind.title()))
            lines.append("extras: dict[str, int] = {}")
            count = self.chance.choice(
                [1, "2", 3.0, True, *(["many", None] if self.mistakes else [])]
            )
            files[f"config.{kind}"] = json.dumps({"extras": {"count": count}})
        body = [f"model_config = SettingsConfigDict(**{self.options!r})", *lines]
        settings = _class("class Settings(BaseSettings)", body) + "".join(hooks)
        source = "\n".join((HEADER, *self.classes, settings))
        return Project({"settings.py": source, "pyproject.toml": "", **files}, environ)

    def spread(self, variables):
        """Put the variables in the env files and the process, and override some of them."""
        has_local = isinstance(self.options["env_file"], tuple)
        base, local, environ = [], [], {}
        for name, text in variables:
            line = f"{'export ' * self.happens(0.05)}{name}={self.quoted(text)}\n"
            if self.happens(0.08) and "\0" not in text:
                environ[name] = text
            else:
                (local if has_local and self.happens(0.4) else base).append(line)
            if line not in base and self.happens(0.3):
                base.append(f"{name}={self.chance.choice(['1', 'x', '[]', ''])}\n")
        files = {".env": "".join(base)}
        return files | ({".env.local": "".join(local)} if has_local else {}), environ

    def quoted(self, text):
        if self.happens(0.03) and "}" not in text:
            return write_value(f"${{NOT_SET:-{text}}}")
        is_plain = text.isprintable() and text == text.strip() and not set(text) & set("#'\\")
        if is_plain and self.happens(0.7):
            return text if not text.startswith('"') else f"'{text}'"
        return write_value(text)

    def cased(self, name):
        if self.options.get("case_sensitive"):
            return name.upper() if self.happens(self.mistakes / 3) else name
        return name.lower() if self.happens(0.1) else name.upper()

    def field(self, name, sampled, *, is_outermost):
        """Return a declaration, the name that sets the field, and whether it is required."""
        default = sampled.default if self.happens(0.6) else None
        arguments, key = [default] if default else [], name
        prefix = self.options.get("env_prefix", "") if is_outermost else ""
        if self.happens(0.1):
            key, prefix = f"{name}_alias", ""
            arguments.append(f"{self.chance.choice(['alias', 'validation_alias'])}={key!r}")
        elif self.happens(0.07):
            choices = f"old_{name}", f"NEW_{name}"
            key, prefix = self.chance.choice(choices), ""
            arguments.append(f"validation_alias=AliasChoices{choices!r}")
        assigned = f"Field({', '.join(arguments)})" if key != name else default
        declaration = f"{name}: {sampled.annotation}" + (f" = {assigned}" if assigned else "")
        return declaration, prefix + key, default is None

    def variables(self, name, sampled):
        delimiter = self.options.get("env_nested_delimiter")
        if not (delimiter and sampled.fields and self.happens(0.7)):
            return [(self.cased(name), self.text(sampled))]
        return [
            pair
            for key, (inner, is_required) in sampled.fields.items()
            if is_required or self.happens(0.6)
            for pair in self.variables(name + delimiter + key, inner)
        ]

    def text(self, sampled):
        if self.happens(0.03):
            return self.chance.choice(["", "null", "None"])
        is_mistake = (sampled.bad and self.happens(self.mistakes)) or not sampled.good
        return self.chance.choice(sampled.bad if is_mistake else sampled.good)

    def type(self, depth):
        kind = self.chance.random()
        if kind < 0.5 or not depth:
            sampled = self.chance.choice(_SCALARS)
        elif kind < 0.65:
            sampled = self.chance.choice(_LIBRARY_TYPES)
        elif kind < 0.85:
            sampled = self.collection(self.type(depth - 1))
        else:
            sampled = self.model(depth - 1)
        if self.happens(0.15):
            form = self.chance.choice(["Optional[{}]", "Union[{}, None]"])
            annotation = form.format(sampled.annotation)
            return Sampled(
                annotation, sampled.good, sampled.bad, "None", sampled.fields, sampled.is_json
            )
        return sampled

    def item(self, sampled):
        """Return a value for use inside JSON, which may be typed or be text."""
        text = self.text(sampled)
        try:
            data = json.loads(text) if sampled.is_json or self.happens(0.5) else text
        except ValueError:
            return text
        takes_text = sampled.annotation.endswith(("str", "Str", "Path", "True)"))
        return text if takes_text and not self.happens(self.mistakes) else data

    def collection(self, inner):
        is_hashable = not inner.is_json and "Any" not in inner.annotation
        forms = ["list[{}]", "list[{}]", "tuple[{}, ...]", "dict[str, {}]", "tuple[{}, int]"]
        form = self.chance.choice([*forms, "list[{}] | str", *["set[{}]"] * is_hashable])
        items = [self.item(inner) for _ in range(self.chance.randint(0, 3))]
        bad = ["a,b", "['a']", "[1,", "5", '"a"']
        if form.startswith("dict"):
            data = {f"k{index}": item for index, item in enumerate(items)}
            fields = {"k1": (inner, True), "k2": (inner, False)}
            good = [json.dumps(data), "{}"]
            return Sampled(form.format(inner.annotation), good, [*bad, "[]"], "{}", fields, True)
        if form.endswith("int]"):
            good = [json.dumps([self.item(inner), 1])]
            return Sampled(form.format(inner.annotation), good, [*bad, "[]"], is_json=True)
        good = [json.dumps(items), json.dumps(items * 2, separators=(",", ":"))]
        default = {"tup": "()", "set": "set()"}.get(form[:3], "[]")
        return Sampled(form.format(inner.annotation), good, [*bad, "{}"], default, is_json=True)

    def model(self, depth):
        flavour = self.chance.choice(["model"] * 4 + ["dataclass", "typed dict"])
        lines, fields = [], {}
        for name in self.chance.sample(_NAMES[:17], self.chance.randint(1, 4)):
            inner = self.type(depth)
            if flavour == "model":
                line, key, is_required = self.field(name, inner, is_outermost=False)
            else:
                line, key, is_required = f"{name}: {inner.annotation}", name, True
            lines.append(line)
            fields[key] = inner, is_required
        if flavour == "model" and self.happens(0.3):
            lines.append(
                f"model_config = ConfigDict(extra={self.chance.choice(['forbid', 'allow'])!r})"
            )
        name = f"Part{len(self.classes)}"
        heading = {
            "model": f"class {name}(BaseModel)",
            "dataclass": f"@dataclasses.dataclass\nclass {name}",
            "typed dict": f"class {name}(TypedDict)",
        }[flavour]
        self.classes.append(_class(heading, lines))
        data = {k: self.item(t) for k, (t, needed) in fields.items() if needed or self.happens(0.5)}
        bad = ["a=1", "[]", "{'a': 1}", json.dumps(data | {"other": 1})]
        is_optional = flavour == "model" and not any(needed for _, needed in fields.values())
        return Sampled(
            name, [json.dumps(data)], bad, f"{name}()" * is_optional or None, fields, True
        )


_SPLITTER = """
    @field_validator("tags", mode="before")
    @classmethod
    def split(cls, value):
        return value.split(",") if isinstance(value, str) else value
"""
_SOURCES = """
    @classmethod
    def settings_customise_sources(
        cls, settings_cls, init_settings, env_settings, dotenv_settings, file_secret_settings
    ):
        return env_settings, dotenv_settings, {}ConfigSettingsSource(settings_cls)
"""


def _class(heading, lines):
    return f"{heading}:\n" + "".join(f"    {line}\n" for line in lines)
