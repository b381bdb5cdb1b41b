"""Generates a Hydra config tree with overrides for it. Some of them Hydra refuses."""

import json
import posixpath
import random
from dataclasses import dataclass, field
from pathlib import Path

# A config names only groups that come after its own, so that Hydra meets no cycle.
_GROUPS = ("exp", "app", "app/ui", "db", "db/engine", "opt")
_OPTIONS = ("a", "b", "c")
_KEYS = ("x", "y", "size", "name")
_MAPPING_KEYS = ("net", "db", "opt")
_SCALARS = (1, 2, 30, 0.5, True, None, "text", "a b", "1", "")
_PACKAGES = ("p", "p.q", "_global_", "_global_.top", "_here_", "db", "_group_", "_group_.z")
_HEADERS = (
    *("# @package _global_", "# @package _global_", "#@package  p", "# @package p.q"),
    *("# @package _group_", "\n# @package _global_.top", "# a note\n# @package _global_"),
)
_OVERRIDE_VALUES = (
    *("5", "-1.5e3", "true", "null", "word", "'a b'", "[1,two]", "[]", "{x:7}", "{new:1}"),
    *("${x}", "", "1_000", "a/b.c", '"5"', "???"),
)


@dataclass
class Project:
    """The files of a config folder, whose primary config is `config`."""

    files: dict[str, str] = field(default_factory=dict)
    overrides: list[str] = field(default_factory=list)
    version_base: str | None = None

    def write(self, folder: Path) -> Path:
        """Write the application into a folder, and return its config folder."""
        files = {f"conf/{name}.yaml": text for name, text in self.files.items()}
        files["pyproject.toml"] = ""
        files["app.py"] = (
            f"import hydra\n@hydra.main('conf', 'config', version_base={self.version_base!r})\n"
            "def main(config): ...\n"
        )
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        return folder / "conf"


def generate(seed: int) -> Project:
    return _Generator(random.Random(seed)).project()


class _Generator:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._keys: list[str] = []

    def project(self) -> Project:
        project = Project(version_base=self._chance.choice((None, None, "1.3", "1.1")))
        project.files["config"] = self._config("", self._chance.randint(1, 4))
        project.files["common"] = self._config("", 0)
        shared = self._chance.choice(("config", "common"))
        project.files[shared] += f"shared: {json.dumps(self._mapping(1))}\n"
        for group in _GROUPS:
            project.files[f"{group}/base"] = self._config(group, 0)
            for option in _OPTIONS:
                entries = self._chance.choice((0, 0, 1, 2) if group != "exp" else (1, 2))
                project.files[f"{group}/{option}"] = self._config(group, entries)
        project.overrides = [self._override() for _ in range(self._chance.choice((0, 1, 1, 2, 3)))]
        return project

    def _sometimes(self, rate: float) -> bool:
        return self._chance.random() < rate

    def _config(self, group: str, count: int) -> str:
        entries = [self._entry(group) for _ in range(count)]
        if not self._sometimes(0.05):
            entries.sort(key=lambda entry: entry.startswith("override"))
        if entries and self._sometimes(0.6):
            entries.insert(self._chance.randint(0, len(entries)), "_self_")
        lines = ["defaults:", *(f"  - {entry}" for entry in entries)] if entries else []
        if self._sometimes(0.7 if group == "exp" else 0.2 if group else 0.03):
            lines.insert(0, self._chance.choice(_HEADERS[:1] if group == "exp" else _HEADERS))
        lines += (f"{key}: {json.dumps(value)}" for key, value in self._mapping(0).items())
        return "\n".join(lines) + "\n"

    def _entry(self, own: str) -> str:
        later = _GROUPS[_GROUPS.index(own) + 1 :] if own else _GROUPS
        package = f"@{self._chance.choice(_PACKAGES)}" if self._sometimes(0.2) else ""
        if not later or self._sometimes(0.2):
            paths = ["base", "base.yaml", "/common"] if own else ["common", "db/base"]
            paths += [f"../{other}/base" for other in later if own and "/" not in own][:1]
            return self._chance.choice(paths) + package
        group = self._chance.choice(later)
        is_relative = group.startswith(f"{own}/") or (not own and self._sometimes(0.9))
        written = posixpath.relpath(group, own or ".") if is_relative else f"/{group}"
        if own == "exp" and self._sometimes(0.5) and self._keys:
            key = self._chance.choice(self._keys)
            return f"override /{key}: {self._option()}"
        if not own:
            self._keys.append(group + package)
        keyword = self._chance.choice(["optional "] * 3 + ["override "] + [""] * 26)
        return f"{keyword}{written}{package}: {self._option()}"

    def _option(self) -> str:
        if self._sometimes(0.8):
            return self._chance.choice(_OPTIONS)
        interpolated = f"${{{self._chance.choice(self._keys or _GROUPS)}}}".replace("@", "")
        return self._chance.choice(
            ("null", "null", "[a, b]", "[c]", "[]", "a.yaml", "???", "nope", interpolated)
        )

    def _mapping(self, depth: int) -> dict:
        keys = self._chance.sample(_KEYS, self._chance.randint(0, 3))
        mapping = {key: self._leaf() for key in keys}
        for key in _MAPPING_KEYS if depth < 2 else ():
            if self._sometimes(0.2):
                mapping[key] = self._mapping(depth + 1) if self._sometimes(0.85) else self._leaf()
        # No text refers to this key, as OmegaConf leaves a list's placeholders unresolved in text.
        if self._sometimes(0.2):
            mapping["steps"] = [1, self._leaf()]
        # A mapping that a later config may be merged over is a reference now and then. It never
        # lies within its target, as no program can resolve such a config.
        if depth == 0 and self._sometimes(0.08):
            mapping["net"] = "${shared}"
        return mapping

    def _leaf(self) -> object:
        if self._sometimes(0.65):
            return self._chance.choice(_SCALARS)
        path = self._chance.choice(("", "", ".", "..", "db.", "opt.", "net.", "p.", "app."))
        reference = f"${{{path}{self._chance.choice(_KEYS)}}}"
        # Where oc.select climbs above the top, OmegaConf 2.3 fails and later ones give the default.
        selected = f"${{oc.select:{reference[2:-1].replace('..', '.')},7}}"
        return self._chance.choice(
            (reference, reference, reference, f"at {reference}", selected, "???", [1, "two"])
        )

    def _override(self) -> str:
        if self._sometimes(0.55):
            if self._keys and self._sometimes(0.7):
                key, prefix = self._chance.choice(self._keys), self._chance.choice([""] * 6 + ["~"])
            else:
                package = f"@{self._chance.choice(_PACKAGES)}" if self._sometimes(0.3) else ""
                key, prefix = self._chance.choice(_GROUPS) + package, self._chance.choice("++++~ ")
            is_bare = prefix == "~" and self._sometimes(0.7)
            return f"{prefix.strip()}{key}" + ("" if is_bare else f"={self._option()}")
        path = self._chance.choice(("", "", "db.", "opt.", "net.", "app.ui."))
        key = path + self._chance.choice((*_KEYS, "net", "x.0"))
        prefix = self._chance.choice(("", "", "+", "++", "++", "++", "~"))
        is_bare = prefix == "~" and self._sometimes(0.7)
        return prefix + key + ("" if is_bare else f"={self._chance.choice(_OVERRIDE_VALUES)}")
