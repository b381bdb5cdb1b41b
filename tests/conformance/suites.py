"""Runs the public test suites, which are not part of the project, and counts what passes."""

import json
from base64 import b64decode
from dataclasses import dataclass, field
from datetime import datetime, time
from random import Random

from configlens.core.text import SourceText, decode
from configlens.project.system_host.disk import DiskHost
from configlens.schema.documents import Unavailable
from configlens.syntax import formats
from configlens.syntax.parse import parse
from configlens.syntax.plain_data import to_plain
from tests.support.memory import UNKNOWN, Pipeline, escaped, into_variables, parts, replaced
from tests.support.required import required_suite

_DRAFTS = {
    "draft2020-12": "https://json-schema.org/draft/2020-12/schema",
    "draft7": "http://json-schema.org/draft-07/schema#",
}
_TOML_TYPES = {
    "string": str,
    "integer": int,
    "float": float,
    "bool": "true".__eq__,
    **dict.fromkeys(("datetime", "datetime-local", "date-local"), datetime.fromisoformat),
    "time-local": time.fromisoformat,
}
_BAD = "not a value!"


@dataclass
class Score:
    """The number of cases that ran for one check, and the cases that failed."""

    total: int = 0
    misses: list = field(default_factory=list)

    @property
    def passed(self):
        return self.total - len(self.misses)

    def count(self, holds, case):
        self.total += 1
        if not holds:
            self.misses.append(case)


def json_schema_suite():
    suite = required_suite("json-schema")
    verdicts, unknowns = Score(), Score()
    for draft, uri in _DRAFTS.items():
        for file in sorted((suite / draft).glob("*.json")):
            for group in json.loads(file.read_text(encoding="utf-8")):
                schema = group["schema"]
                schema = {"$schema": uri} | schema if isinstance(schema, dict) else schema
                pipeline = Pipeline(schema, host=DiskHost({}, _remote), profile="none")
                for case in group["tests"]:
                    name = f"{draft}/{file.name}: {group['description']}: {case['description']}"
                    data = escaped(case["data"])
                    errors = pipeline.errors(data)
                    broken = any(finding.code == "schema" for finding in errors)
                    verdicts.count(not broken and bool(errors) != case["valid"], name)
                    for path, _ in parts(data) if case["valid"] else ():
                        unknowns.count(
                            not pipeline.errors(replaced(data, path, UNKNOWN)), (name, path)
                        )
    return {"right verdict": verdicts, "no error with an unknown": unknowns}


def schemastore_suite():
    scores = {name: Score() for name in ("valid accepted", "invalid rejected", "quiet", "exact")}
    scores["no possible typo"] = Score()
    for folder in sorted(path for path in required_suite("schemastore").iterdir() if path.is_dir()):
        schema = json.loads((folder / "schema.json").read_text(encoding="utf-8"))
        plain, coercing = Pipeline(schema, profile="none"), Pipeline(schema)
        for file in sorted(folder.glob("invalid/*")):
            findings = [f for data in documents_of(file) for f in plain.analyse(data).findings]
            # The collection counts a failed `format` as invalid, which is a warning here.
            rejections = [f for f in findings if f.severity == "error" or f.code == "format"]
            scores["invalid rejected"].count(any(f.code != "schema" for f in rejections), str(file))
        for file in sorted(folder.glob("valid/*")):
            for data in documents_of(file):
                errors = plain.errors(data) + coercing.errors(data)
                scores["valid accepted"].count(not errors, (str(file), _messages(errors)))
                typos = [f for f in plain.analyse(data).findings if f.code == "possible-typo"]
                scores["no possible typo"].count(not typos, (str(file), _messages(typos)))
                _score_variables(data, plain, coercing, str(file), scores)
    return scores


def yaml_suite():
    scores = {name: Score() for name in ("valid accepted", "right values", "invalid rejected")}
    for case in json.loads((required_suite("yaml") / "cases.json").read_text(encoding="utf-8")):
        parsed = parse(SourceText("case.yaml", case["yaml"]), formats.YAML)
        accepted = not any(finding.code == "syntax" for finding in parsed.findings)
        name = (case["id"], case["yaml"])
        scores["valid accepted" if case["valid"] else "invalid rejected"].count(
            accepted == case["valid"], name
        )
        if accepted and case["valid"] and case.get("documents") is not None:
            # Where the suite has no document at all, the tree has empty ones.
            kept = [doc for doc in parsed.documents if case["documents"] or not doc.is_empty]
            values = [to_plain(doc.root) for doc in kept]
            scores["right values"].count(values == case["documents"], name)
    return scores


def toml_suite():
    scores = {name: Score() for name in ("right values", "invalid rejected")}
    cases = json.loads((required_suite("toml") / "cases.json").read_text(encoding="utf-8"))
    for name, case in cases.items():
        data = b64decode(case["base64"]) if "base64" in case else case["toml"].encode()
        parsed = parse(decode("case.toml", data), formats.TOML)
        if case["valid"]:
            values = to_plain(parsed.documents[0].root)
            scores["right values"].count(
                not parsed.findings and _is_tagged(values, case["tagged"]), name
            )
        else:
            scores["invalid rejected"].count(
                any(f.severity == "error" for f in parsed.findings), name
            )
    return scores


def _is_tagged(data, tagged):
    """Compare with the suite's form, in which each scalar is a `type` with a `value` as text."""
    if isinstance(data, list):
        return (
            isinstance(tagged, list)
            and len(data) == len(tagged)
            and all(map(_is_tagged, data, tagged))
        )
    if isinstance(data, dict):
        return data.keys() == tagged.keys() and all(
            _is_tagged(data[key], tagged[key]) for key in data
        )
    read = _TOML_TYPES[tagged["type"]]
    if read in (datetime.fromisoformat, time.fromisoformat):
        return read(data.upper()) == read(tagged["value"])
    return repr(data) == repr(read(tagged["value"]))


def documents_of(file):
    parsed = parse(decode(str(file), file.read_bytes()), formats.YAML)
    documents = [doc for doc in parsed.documents if not doc.is_empty] or parsed.documents[:1]
    return [escaped(to_plain(doc.root)) for doc in documents]


def _score_variables(data, plain, coercing, name, scores):
    config, env, paths = into_variables(data)
    if not env:
        return
    errors = coercing.errors(config, env)
    scores["quiet"].count(not errors, (name, _messages(errors)))
    for variable in Random(0).sample(sorted(env), min(len(env), 8)):
        # Where the schema takes any text, there is no bad value.
        if plain.errors(replaced(data, paths[variable], _BAD)):
            errors = coercing.errors(config, env | {variable: _BAD})
            exact = [finding.span.written for finding in errors] == [f"${{env:{variable}}}"]
            scores["exact"].count(exact, (name, paths[variable], _messages(errors)))


def _messages(findings):
    return [finding.message for finding in findings[:3]]


def _remote(url, offline):
    file = required_suite("json-schema") / "remotes" / url.removeprefix("http://localhost:1234/")
    return decode(url, file.read_bytes()) if file.is_file() else Unavailable("not in the suite")
