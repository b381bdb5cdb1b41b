"""Hover, `resolve` and `Config` give the same value or the same failure."""

import json
import os
from random import Random

import pytest
from click.testing import CliRunner

from configlens import Config, ConfigError
from configlens.cli.commands import commands
from configlens.core.paths import format_path
from configlens.engine.settings import Options, Settings
from configlens.ide.hover import hover
from configlens.ide.markup import to_text
from configlens.project.choices import CHOICES
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.syntax.cursor import find
from tests.support import generate
from tests.support.memory import into_variables, parts

CASES = int(os.environ.get("AGREEMENT_CASES", "30"))
ODD = ("0x1", " 1 ", "yes", "TRUE", "1.0", "a,b", ":x", "", "abc")


def cases(seed):
    random = Random(seed)
    for schema, oracle, samples in generate.cases(random, CASES):
        mappings = [sample for sample in samples if isinstance(sample, dict) and sample]
        for data in sorted(mappings, key=oracle.is_valid)[-2:]:
            config, env, _ = into_variables(data)
            odd = {name: random.choice(ODD) for name in env if random.random() < 0.2}
            yield schema, config, env | odd


def attempt(read, *arguments):
    try:
        return read(*arguments), []
    except ConfigError as error:
        return None, [inner.message for inner in error.errors]


@pytest.mark.parametrize("mode", CHOICES["mode"])
@pytest.mark.parametrize("profile", CHOICES["profile"])
def test_they_agree(profile, mode, tmp_path):
    file, seen, compared = tmp_path / "config.json", set(), 0
    for schema, data, env in cases(f"{profile} {mode}"):
        file.write_text(json.dumps(data))
        (tmp_path / "config.schema.json").write_text(json.dumps(schema))
        case = json.dumps([schema, data, env])
        workspace = Workspace(DiskHost(env), Options(Settings(profile=profile, mode=mode)))
        analysis = workspace.analyse(str(file))
        errors = [finding for finding in analysis.findings if finding.severity == "error"]
        flags = ["--profile", profile, "--mode", mode, "--format", "json"]
        printed = CliRunner().invoke(commands, ["resolve", str(file), *flags], env=env)
        assert printed.exit_code == bool(errors), case
        assert all(finding.message in printed.stderr for finding in errors), case
        config, refused = attempt(
            lambda e=env: Config.load(file, profile=profile, mode=mode, env=e)
        )
        seen.add(bool(errors))
        if refused:
            assert errors, case
            continue
        for path, part in parts(data):
            if isinstance(part, dict | list):
                continue
            shown = to_text(
                hover(
                    workspace, analysis, find(analysis.parsed.documents[0].root, path)[1].start
                ).blocks
            )
            value, failure = attempt(config.get, format_path(path))
            assert not (failure and not errors), (case, path)
            if not errors:
                compared += 1
                assert repr(value) == repr(analysis.results[0].value.at(path).plain), (case, path)
                assert isinstance(value, list) or f" = {json.dumps(value)}" in shown, (case, path)
            elif [finding.path for finding in errors] == [path] and "invalid: expected" in shown:
                assert failure == [errors[0].message], (case, path)
        whole, failures = attempt(config.to_dict)
        assert failures == [finding.message for finding in errors], case
        assert errors or repr(whole) == repr(json.loads(printed.stdout)), case
    assert seen == ({False} if mode in ("warn_only", "disabled") else {True, False})
    assert compared > CASES
