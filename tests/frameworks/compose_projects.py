"""A seeded generator of Compose projects, of which a little under half have one mistake.

It leaves out what configlens only warns of: an unset variable without a default, and an unknown
key that is no near miss. Every included or extended file is local.
"""

import posixpath
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from random import Random
from typing import Any

from tests.frameworks import compose_fields as fields
from tests.frameworks.compose_mistakes import MISTAKES
from tests.frameworks.compose_yaml import Alias, Marked, yaml_text

Mapping = dict[str, Any]
_SERVICE_NAMES = ("web", "db", "api.v", "Worker_", "my-cache", "9lives")
_PAIR_NAMES = ("A", "B", "SHARED", "a.b")


@dataclass(frozen=True)
class Project:
    texts: dict[str, str]
    # The files that are given with `-f`, in order.
    files: list[str]
    mistake: str | None = None

    def write(self, folder: Path) -> None:
        for name, text in self.texts.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text.encode())


@dataclass(frozen=True)
class _Scope:
    """The folder from which a file's relative paths start, and the env file for its variables."""

    folder: str = ""
    env_file: str = ".env"


def generate(seed: int) -> Project:
    return _Generator(seed).project()


class _Generator:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.numbers = count(1)
        self.documents: dict[str, list[Mapping]] = {}
        self.lines: dict[str, list[str]] = {}
        # Each document in which Compose will find a mistake, with its scope.
        self.loaded: list[tuple[Mapping, _Scope]] = []
        # A service refers only to earlier ones, so there is no cycle.
        self.services: list[str] = []
        limits = self.random.choice([fields.SERVICE_LIMITS, fields.DEPLOY_LIMITS])
        self.typed = fields.TYPED | limits
        # All services draw from a few settings, so that their layers collide.
        self.paths = [
            *self.random.sample([*self.typed, *fields.LISTS], 7),
            *self.random.sample([*fields.PAIRS, "ports[]", "volumes[]", "environment"], 3),
            *self.random.sample(["env_file", "label_file", "networks", "models", "depends_on"], 2),
            self.random.choice(["links", "volumes_from", "ipc", "pid", "env_file", "depends_on"]),
        ]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def some(self, items: Sequence[Any], most: int = 2) -> list[Any]:
        return self.random.sample(items, self.random.randint(1, min(most, len(items))))

    def project(self) -> Project:
        first = self.random.choice(["compose.yaml", "docker-compose.yml"])
        files, scope = [first], _Scope()
        if self.chance(0.7):
            self.lines[".env"] = ["# Settings", "SHARED=from-top"]
        top = self.base_file(first, scope, depth=0)
        for kind, declarations in fields.DECLARATIONS.items():
            for name, forms in declarations.items():
                if any(path.rstrip("[]").endswith(kind) for path in self.paths):
                    top.setdefault(kind, {})[name] = deepcopy(self.random.choice(forms))
        if self.chance(0.3):
            top["name"] = self.value(self.random.choice(["shop", "my_app-2"]), scope)
        if self.chance(0.15):
            self.lines.setdefault(".env", []).append("COMPOSE_PROJECT_NAME=from-env")
        later = [first, first.replace(".y", ".override.y"), "compose.prod.yaml", "ci/compose.yaml"]
        for name in self.random.sample(later, self.random.choice([0, 1, 1, 2])):
            self.override_file(name, top, scope)
            files += [name] if name != first else []
        mistake = self.add_mistake(first) if self.chance(0.42) else None
        texts = {name: yaml_text(documents) for name, documents in self.documents.items()}
        texts |= {name: "\n".join([*lines, ""]) for name, lines in self.lines.items()}
        return Project(texts, files, mistake)

    def base_file(self, file: str, scope: _Scope, depth: int) -> Mapping:
        document: Mapping = {}
        self.documents[file] = [document]
        self.loaded.append((document, scope))
        if depth < 2 and self.chance(0.4):
            entries = range(self.random.randint(1, 2))
            document["include"] = [self.include(scope, depth + 1) for _ in entries]
        if self.chance(0.3):
            document["x-common"] = Marked("&common", self.settings(scope, self.services))
            document["x-pairs"] = Marked("&pairs", {"A": self.value("anchored", scope), "C": 3})
        services = document["services"] = {}
        for _ in range(self.random.randint(1, 3 - bool(depth))):
            service = {"<<": Alias("common")} if "x-common" in document and self.chance(0.7) else {}
            service |= self.settings(scope, self.services)
            if "x-pairs" in document and self.chance(0.5):
                merged = {"<<": [Alias("pairs")], "C": "own"}
                service["environment"] = self.random.choice([Alias("pairs"), merged])
            if services and self.chance(0.25):
                base = self.random.choice(list(services))
                service["extends"] = self.random.choice([base, {"service": base}])
            elif self.chance(0.2):
                service["extends"] = self.extended_file(scope)
            elif self.chance(0.2):
                service.setdefault("build", self.value("./image", scope))
            else:
                service["image"] = self.random.choice(["nginx", "${COMPOSE_PROJECT_NAME}/app:1"])
            if "extends" in service and self.chance(0.3):
                self.tag(service)
            name = f"{self.random.choice(_SERVICE_NAMES)}{next(self.numbers)}"
            services[name] = service
            self.services.append(name)
        if depth and self.chance(0.3):
            name = f"key{next(self.numbers)}"
            document["secrets"] = {name: {"file": self.value("./key.pem", scope)}}
            services[self.services[-1]]["secrets"] = [name]
        return document

    def override_file(self, file: str, base: Mapping, scope: _Scope) -> None:
        services = {}
        for name in self.some(list(base["services"])):
            services[name] = self.settings(scope, self.services[: self.services.index(name)])
            if self.chance(0.4):
                self.tag(services[name])
        if "include" in base and not scope.folder and self.chance(0.3):
            services[self.services[0]] = self.settings(scope, [])
        document = {"services": services}
        for kind, declarations in fields.DECLARATIONS.items():
            for name, forms in declarations.items():
                if name in base.get(kind, ()) and self.chance(0.4):
                    document.setdefault(kind, {})[name] = deepcopy(self.random.choice(forms))
        self.documents.setdefault(file, []).append(document)
        self.loaded.append((document, scope))

    def tag(self, service: Mapping) -> None:
        """Put `!reset` or `!override` on a setting, or on a key within one."""
        keys = [key for key in service if key not in ("<<", "extends", "image", "build")]
        if not keys:
            return
        parent, key = service, self.random.choice(keys)
        if key in fields.PAIRS and isinstance(service[key], dict) and self.chance(0.5):
            parent, key = service[key], list(service[key])[-1]
        if self.chance(0.5) and not isinstance(parent[key], Alias):
            parent[key] = Marked("!override", parent[key])
        else:
            parent[key] = Marked("!reset", self.random.choice([None, [], {}]))

    def include(self, parent: _Scope, depth: int) -> str | Mapping:
        part = f"part{next(self.numbers)}"
        entry: Mapping = {"path": f"{part}/compose.yaml"}
        file = posixpath.join(parent.folder, entry["path"])
        folder = posixpath.dirname(file)
        if self.chance(0.25):
            entry["project_directory"] = f"{part}/root"
            folder += "/root"
            self.lines[f"{folder}/.env"] = []
        scope = _Scope(folder, f"{folder}/.env")
        if self.chance(0.3):
            self.lines[scope.env_file] = ["SHARED=never-read"]
            scope = _Scope(folder, posixpath.join(parent.folder, f"{part}.env"))
            entry["env_file"] = self.random.choice([f"{part}.env", [f"{part}.env"]])
        if "env_file" in entry or self.chance(0.5):
            self.lines[scope.env_file] = [f"SHARED=from-{part}", f"B=b-of-{part}"]
        document = self.base_file(file, scope, depth)
        if self.chance(0.25):
            entry["path"] = [entry["path"], f"{part}/more.yaml"]
            self.override_file(posixpath.join(parent.folder, entry["path"][1]), document, scope)
        elif len(entry) == 1 and self.chance(0.7):
            return self.value(entry["path"], parent)
        return entry

    def extended_file(self, parent: _Scope) -> Mapping:
        path = f"{self.random.choice(['', 'common/'])}base{next(self.numbers)}.yaml"
        file = posixpath.join(parent.folder, path)
        scope = _Scope(posixpath.dirname(file), parent.env_file)
        services = {"base": self.settings(scope, [])}
        if self.chance(0.25):
            services["base"]["extends"] = self.extended_file(scope)
        elif self.chance(0.3):
            services["base"]["extends"] = "root"
            services["root"] = {"image": "root", **self.settings(scope, [])}
        else:
            services["base"]["image"] = "base"
        self.documents[file] = [{"services": services}]
        return {"file": path, "service": "base"}

    def settings(self, scope: _Scope, earlier: Sequence[str]) -> Mapping:
        service: Mapping = {}
        for path in self.some(list(dict.fromkeys(self.paths)), 6):
            if path.endswith("[]"):
                for item in self.some(self.typed[path].good, 3):
                    fields.put(service, path, self.value(item, scope))
            elif (setting := self.setting(path, scope, earlier)) is not None:
                fields.put(service, path, self.value(setting, scope))
        if "extra_hosts" in service and self.chance(0.4):
            service["extra_hosts"] = {"db": "10.0.0.1", "pool": ["10.0.0.3", "10.0.0.4"]}
        if self.chance(0.1):
            service["x-note"] = {"owner": self.value("team", scope), "tags": ["a"]}
        return service

    def setting(self, path: str, scope: _Scope, earlier: Sequence[str]) -> Any:
        """Return a literal value for the path, or None if there is no service to refer to."""
        choice = self.random.choice
        if path in self.typed:
            return choice(self.typed[path].good)
        if path in fields.PAIRS:
            return self.pairs(passes_through=path in ("environment", "build.args"))
        if path in fields.LISTS:
            items = self.some(fields.LISTS[path])
            return items[0] if path in fields.STRING_OR_LIST and self.chance(0.3) else items
        if path in ("env_file", "label_file"):
            name = f"{choice(['one', 'conf/two'])}.{path.removesuffix('_file')}"
            lines = [f"{key}={name}-${{SHARED:-none}}" for key in self.some(_PAIR_NAMES)]
            self.lines.setdefault(posixpath.join(scope.folder, name), lines)
            optional = [{"path": name}, {"path": "optional.env", "required": False}]
            return choice([name, [f"./{name}"], optional if path == "env_file" else [name]])
        if path == "networks":
            names = self.some([*fields.DECLARATIONS["networks"], "default"])
            forms = [None, {"aliases": self.some(["a", "b"])}, {"link_local_ips": ["169.254.0.2"]}]
            return choice([names, {name: choice(forms) for name in names}])
        if path == "models":
            return choice([["chat"], {"chat": {"endpoint_var": "CHAT_URL"}}])
        if not earlier:
            return None
        names = self.some(earlier)
        if path == "depends_on":
            more = choice([{}, {"restart": True}, {"required": False}])
            return choice(
                [names, {name: {"condition": "service_healthy", **more} for name in names}]
            )
        if path == "links":
            return [name + choice(["", ":alias"]) for name in names]
        if path == "volumes_from":
            return [f"{names[0]}:ro", f"container:other{next(self.numbers)}"]
        return f"service:{names[0]}"

    def pairs(self, passes_through: bool) -> Mapping | list[str]:
        values = [*fields.PAIR_VALUES, *[None] * 4 * passes_through]
        pairs = {name: self.random.choice(values) for name in self.some(_PAIR_NAMES, 3)}
        if self.chance(0.5):
            return pairs
        return [
            name if value is None else f"{name}={_text(value)}" for name, value in pairs.items()
        ]

    def value(self, literal: Any, scope: _Scope, probability: float = 0.25) -> Any:
        """Return a copy in which some scalars come from a variable or from a default."""
        if isinstance(literal, dict):
            return {key: self.value(item, scope, probability) for key, item in literal.items()}
        if isinstance(literal, list):
            return [self.value(item, scope, probability) for item in literal]
        text = _text(literal)
        if literal is None or "$" in text or not self.chance(probability):
            return literal
        start, rest = "", ""
        if "=" in text:
            start, text = text[: text.index("=") + 1], text[text.index("=") + 1 :]
        elif ":" in text and self.chance(0.5):
            text, rest = text[: text.index(":")], text[text.index(":") :]
        return start + self.placeholder(text, scope) + rest

    def placeholder(self, text: str, scope: _Scope) -> str:
        name = f"V{next(self.numbers)}"
        if self.chance(0.35):
            forms = ["${%s:-%s}", "${%s-%s}", "${%s:-${UNSET:-%s}}"]
            return self.random.choice(forms) % (name, text)
        env_file = self.random.choice([".env", scope.env_file])
        if env_file != scope.env_file and self.chance(0.5):
            self.lines.setdefault(scope.env_file, []).append(f"{name}=overridden")
        quote = self.random.choice(["", "", "'", '"']) if text == text.strip() else "'"
        quote = "" if "'" in text or '"' in text else quote
        self.lines.setdefault(env_file, []).append(f"{name}={quote}{text}{quote}")
        return self.random.choice(["${%s}", "$%s", "${%s?needed}", "${%s-unused}"]) % name

    def add_mistake(self, first: str) -> str:
        document, scope = self.random.choice(self.loaded)
        if self.chance(0.04):
            self.lines.setdefault(".env", []).append(self.random.choice(["two words", 'A="open']))
            return "broken .env line"
        if self.chance(0.03):
            document.setdefault("include", []).append(posixpath.relpath(first, scope.folder or "."))
            return "include cycle"
        if self.chance(0.02):
            self.lines.setdefault(".env", []).append("COMPOSE_PROJECT_NAME=Not.Valid")
            return "bad project name"
        if self.chance(0.5):
            label = self.random.choice(list(MISTAKES))
            for key, part in deepcopy(MISTAKES[label]).items():
                old = document.get(key, type(part)())
                document[key] = old + part if isinstance(part, list) else old | part
            return label
        # Drawing the type first keeps ports from being rare among the many integers.
        types = {repr(values): values for values in self.typed.values() if values.bad}
        values = self.random.choice([*types.values(), fields.PORT, fields.PORT, fields.VOLUME])
        path = self.random.choice([path for path in self.typed if self.typed[path] == values])
        bad = self.random.choice(values.bad)
        service = document["services"]["extra"] = {"image": "busybox"}
        fields.put(service, path, self.value(bad, scope, 0.6))
        return f"{path} is {bad!r}"


def _text(scalar: Any) -> str:
    return str(scalar).lower() if isinstance(scalar, bool) else str(scalar)
