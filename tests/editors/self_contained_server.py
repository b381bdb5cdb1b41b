"""The extension's self-contained server behaves as an installed one does.

`make test-vscode` builds the server and then runs this file, so `make test` does not collect it.
"""

import json
import shutil
import ssl
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.client import Client
from tests.support.fixture import read_fixture
from tests.support.required import required_program
from tests.support.site import Site

ROOT = Path(__file__).parents[2]
(PROGRAM,) = ROOT.glob("vscode-extension/self-contained/*/configlens")
INSTALLED = [sys.executable, "-m", "configlens"]
# Each of these mistakes is found by a library that is imported only when it is needed.
LAZY_IMPORTS = """\
name: UPPER
when: yesterday
link: not a uri
prot: 1
copy: ${oc.env:ABSENT_VARIABLE}
#- config.schema.yaml
additionalProperties: false
properties:
  name: {pattern: '^\\p{Ll}+$'}
  when: {format: date-time}
  link: {format: uri}
  port: {type: integer}
  copy: {}
#- .gitignore
ignored/
#- app/pyproject.toml
#- app/.env
SITE=http://exa mple.com
ADMIN=nobody@bücher..example
#- app/settings.py
from pydantic import EmailStr, HttpUrl
from pydantic_settings import BaseSettings, SettingsConfigDict

class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_file=".env")
    site: HttpUrl
    admin: EmailStr
"""


def check(command, folder, *arguments, env=None):
    command = [*command, "check", "--format", "json", *arguments]
    result = subprocess.run(command, cwd=folder, env=env or {}, capture_output=True, check=False)
    assert b"Traceback" not in result.stderr, result.stderr.decode()
    return json.loads(result.stdout)


def session(command, folder, name):
    """Return a file's diagnostics, and the answer to every request at the end of each line."""
    with Client(folder, command=[*command, "serve"], env={"PATH": ""}) as client:
        client.open(name)
        diagnostics = client.settled(name)
        lines = (folder / name).read_text().splitlines()
        answers = [
            client.everything(name, number, max(len(line) - 2, 0))
            for number, line in enumerate(lines)
        ]
        return diagnostics, answers, client.command("configlens.resolved", client.uri(name))


@pytest.mark.parametrize(
    ("example", "pattern"),
    [
        ("compose", "compose.yaml"),
        ("settings", ".env"),
        ("hydra", "config.yaml"),
        ("quickstart", "config.yaml"),
    ],
)
def test_examples_get_the_same_answers(tmp_path, example, pattern):
    # The folder's name is not ASCII, and the server's environment names no locale.
    folder = Path(shutil.copytree(ROOT / "examples" / example, tmp_path / "ü"))
    name = str(next(folder.rglob(pattern)).relative_to(folder))
    diagnostics, answers, resolved = session([PROGRAM], folder, name)
    assert any(answer["hover"] for answer in answers)
    assert (diagnostics, answers, resolved) == session(INSTALLED, folder, name)
    assert check([PROGRAM], folder) == check(INSTALLED, folder)


def test_lazily_imported_libraries_are_there(tmp_path):
    read_fixture(LAZY_IMPORTS).write(tmp_path)
    findings = check([PROGRAM], tmp_path)
    assert {"name", "prot", "site", "admin"} <= {finding["path"].lower() for finding in findings}
    assert findings == check(INSTALLED, tmp_path)


def test_the_compose_schema_is_there(tmp_path):
    (tmp_path / "compose.yaml").write_text("services: {api: {image: api, restrat: always}}")
    (finding,) = check([PROGRAM], tmp_path)
    assert "restart" in json.dumps(finding)


def test_a_schema_is_downloaded_only_from_a_trusted_site(tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = [required_program("openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with Site(context) as site:
        (tmp_path / "config.yaml").write_text(f"# configlens: schema={site.url}\nport: many\n")
        refused = check([PROGRAM], tmp_path, env={"HOME": str(tmp_path / "one")})
        env = {"HOME": str(tmp_path / "two"), "SSL_CERT_FILE": str(certificate)}
        findings = check([PROGRAM], tmp_path, env=env)
    assert "not trusted" in json.dumps(refused)
    assert [finding["path"] for finding in findings] == ["port"]


def test_toml_is_read(tmp_path):
    read_fixture('#- a.toml\nb = "${env:ABSENT_VARIABLE}"').write(tmp_path)
    assert [finding["code"] for finding in check([PROGRAM], tmp_path)] == ["env-unset"]


def test_every_module_of_the_package_is_there():
    contents = (ROOT / "build/vsix/work/configlens/PYZ-00.toc").read_text()
    files = (file.relative_to(ROOT / "server") for file in ROOT.glob("server/configlens/**/*.py"))
    modules = {".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files}
    assert {module for module in modules if repr(module) not in contents} == set()


def test_nothing_is_imported_from_the_folder_or_the_users_python(tmp_path):
    folder = Path(shutil.copytree(ROOT / "examples/compose", tmp_path / "project"))
    marker = tmp_path / "imported"
    names = ("sitecustomize", "usercustomize", "configlens", "json", "check_jsonschema", "brotli")
    for name in (*names, "colorama", "idna", "encodings", "rfc3987"):
        (folder / f"{name}.py").write_text(f"open({str(marker)!r}, 'w')")
    env = dict.fromkeys(("PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE"), str(folder))
    with Client(folder, command=[PROGRAM, "serve"], env=env) as client:
        client.open("compose.yaml")
        assert len(client.settled("compose.yaml")) == 1
    assert not marker.exists()


@pytest.mark.parametrize("env", [{}, {"LD_LIBRARY_PATH": "/opt/libraries"}])
def test_configs_see_the_users_own_environment(tmp_path, env):
    (tmp_path / "config.yaml").write_text("path: ${env:LD_LIBRARY_PATH,default=unset}\n")
    with Client(tmp_path, command=[PROGRAM, "serve"], env=env) as client:
        client.open("config.yaml")
        shown = client.hover("config.yaml", 0, 1)
    with Client(tmp_path, env=env) as client:
        client.open("config.yaml")
        assert shown == client.hover("config.yaml", 0, 1)
    assert env.get("LD_LIBRARY_PATH", "unset") in shown


def test_the_licences_are_included():
    text = PROGRAM.with_name("LICENSES.txt").read_text()
    for name in ("Python", "configlens", "pyinstaller", "pygls", "check-jsonschema", "tree-sitter"):
        assert f"=\n{name} " in text
    (compose_licence,) = PROGRAM.parent.rglob("LICENSE.compose-spec")
    assert compose_licence.read_text() in text
