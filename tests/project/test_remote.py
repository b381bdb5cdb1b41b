"""Remote schemas, against a server on loopback."""

import base64
import gzip
import hashlib
import json
import os
import queue
import ssl
import subprocess
import sys
import threading

import pytest
from click.testing import CliRunner

from configlens import Config, ConfigError
from configlens.cli.commands import commands
from configlens.core import limits
from configlens.project.system_host import remote_schemas
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.project.workspace import Workspace
from tests.support.client import PATIENCE, Client
from tests.support.required import required_program
from tests.support.secret_samples import LONG, MARK
from tests.support.site import SCHEMA, Site, dripping, held, page

CONFIG = "# configlens: schema={}\nport: abc\nhost: ${{nope}}\n"
CHECKED = ["coercion-failed", "bad-reference"]
UNCHECKED = ["schema", "bad-reference"]


@pytest.fixture
def site(monkeypatch, tmp_path):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("CONFIGLENS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("CONFIGLENS_OFFLINE", raising=False)
    with Site() as started:
        yield started


@pytest.fixture
def findings(tmp_path):
    """Return a function that gives a fresh run's findings for a config with a given schema."""

    def analyse(schema):
        (tmp_path / "config.yaml").write_text(CONFIG.format(schema), "utf-8")
        workspace = Workspace(DiskHost({}, RemoteSchemas(wait=True).fetch))
        return workspace.analyse(str(tmp_path / "config.yaml")).findings

    return analyse


def codes(found):
    return [finding.code for finding in found]


def warning(found):
    """Return the message of the only `schema` warning, and assert that the other checks ran."""
    assert sorted(codes(found)) == sorted(UNCHECKED)
    (finding,) = (finding for finding in found if finding.code == "schema")
    assert finding.severity == "warning"
    return finding.message


def cached_copy(tmp_path, *, stale=False):
    (file,) = (tmp_path / "cache/schemas").iterdir()
    if stale:
        os.utime(file, (1, 1))
    return file


def test_a_schema_is_fetched_once_and_then_read_from_the_cache(site, findings):
    assert codes(findings(site.url)) == codes(findings(site.url)) == CHECKED
    assert len(site.requests) == 1


def test_redirects_references_and_yaml(site, findings):
    site.pages = {
        "/s.json": page(b"", 302, Location="moved"),
        "/moved": page(b"properties:\n  port: {$ref: 'd\xc3\xa9fs.json#/port'}"),
        "/d%C3%A9fs.json": page({"port": {"type": "integer"}}),
    }
    assert codes(findings(site.url)) == CHECKED


FAILURES = {
    "404": (page(SCHEMA, 404), "404 Not Found"),
    "html": (page(b"<html><title>Error: sign in</title>"), "not a JSON or YAML schema"),
    "text": (page(b"Error: try again later"), "not a JSON or YAML schema"),
    "json-error": (page({"message": "Too many requests"}), "not a JSON or YAML schema"),
    "nested-error": (page({"error": {"message": "rate limited"}}), "not a JSON or YAML schema"),
    "bad-gzip": (page(b"type: object", Content_Encoding="gzip"), "cannot be decompressed"),
    "oversized-unpacked": (
        page(gzip.compress(b" " * limits.FILE_BYTES + b"{}"), Content_Encoding="gzip"),
        "larger than 10 MB",
    ),
    "redirect-to-nonsense": (page(b"", 302, Location="http://me:hunter2@["), "not a valid URL"),
    "binary": (page(bytes(range(256))), "not a JSON or YAML schema"),
    "empty": (page(b""), "not a JSON or YAML schema"),
    "deep": (page(b"[" * 100_000), "not a JSON or YAML schema"),
    "not-http": (lambda request: request.wfile.write(b"hello\r\n"), "not HTTP"),
    "cut-short": (page(b"type: object\n", Content_Length=99), "incomplete"),
    "oversized": (page(b" " * limits.FILE_BYTES + b"{}"), "larger than 10 MB"),
    "said-oversized": (page(b"", Content_Length=limits.FILE_BYTES + 1), "larger than 10 MB"),
    "redirect-loop": (page(b"", 302, Location="/s.json"), "redirects more than 5 times"),
    "redirect-to-file": (page(b"", 302, Location="file:///nowhere/s.json"), "not http or https"),
}


@pytest.mark.parametrize("name", FAILURES)
def test_a_failure_is_one_warning_and_keeps_the_cached_copy(site, findings, tmp_path, name):
    failure, reason = FAILURES[name]
    site.pages["/s.json"] = failure
    assert reason in warning(findings(site.url))

    site.pages["/s.json"] = page(SCHEMA)
    findings(site.url)
    copy = cached_copy(tmp_path, stale=True)
    site.pages["/s.json"] = failure
    site.requests.clear()
    assert codes(findings(site.url)) == CHECKED
    assert site.requests
    assert json.loads(copy.read_text()) == SCHEMA


@pytest.mark.parametrize("blank", [{}, {"title": "Too Many Requests"}, b"true"], ids=str)
def test_a_blank_answer_never_silences_the_checks(site, findings, tmp_path, blank):
    site.pages["/s.json"] = page(blank)
    assert "has no rules" in warning(findings(site.url))

    site.pages["/s.json"] = page(SCHEMA)
    earlier = cached_copy(tmp_path).stat().st_mtime - 2 * remote_schemas.RETRY_SECONDS
    os.utime(cached_copy(tmp_path), (earlier, earlier))
    assert codes(findings(site.url)) == CHECKED

    copy = cached_copy(tmp_path, stale=True)
    site.pages["/s.json"] = page(blank)
    assert codes(findings(site.url)) == CHECKED
    assert len(site.requests) == 3
    assert json.loads(copy.read_text()) == SCHEMA


def test_a_schema_may_refer_to_a_blank_one(site, findings):
    site.pages["/s.json"] = page(SCHEMA | {"additionalProperties": {"$ref": "any.json"}})
    site.pages["/any.json"] = page({})
    assert codes(findings(site.url)) == CHECKED


def test_a_schema_that_names_its_draft_may_drop_its_rules(site, findings, tmp_path):
    findings(site.url)
    cached_copy(tmp_path, stale=True)
    site.pages["/s.json"] = page({"$schema": "http://json-schema.org/draft-07/schema#"})
    assert codes(findings(site.url)) == ["bad-reference"]


@pytest.mark.parametrize(
    "answer",
    [held(page(SCHEMA)), dripping(b"HTTP/1.0 200 OK\r\nA:"), dripping(b"HTTP/1.0 200 OK\r\n\r\n")],
    ids=["silent", "dripping-headers", "dripping-body"],
)
def test_a_server_that_never_finishes(site, findings, monkeypatch, answer):
    monkeypatch.setattr(remote_schemas, "DOWNLOAD_SECONDS", 0.2)
    site.pages["/s.json"] = answer
    assert "did not answer in time" in warning(findings(site.url))


def test_slow_schemas_share_one_total_wait(site, monkeypatch):
    monkeypatch.setattr(remote_schemas, "TOTAL_WAIT_SECONDS", 0.2)
    site.pages["/slow"] = held(page(SCHEMA))
    schemas = RemoteSchemas(wait=True)
    assert "in time" in schemas.fetch(site.address("/slow")).reason
    assert "used up the time" in schemas.fetch(site.url).reason


@pytest.mark.parametrize("url", ["http://", "http://[", "http://me:hunter2@127.0.0.1:port/s"])
def test_a_malformed_address(site, findings, url):
    message = warning(findings(url))
    assert "not a valid URL" in message
    assert "hunter2" not in message


@pytest.mark.parametrize("schema", [{"$id": "http://["}, {"$anchor": {}}, {"type": "int"}])
def test_an_invalid_remote_schema_is_a_warning(site, findings, schema):
    site.pages["/s.json"] = page(schema)
    assert site.url in warning(findings(site.url))


def test_offline_uses_a_copy_of_any_age_and_never_the_network(site, tmp_path):
    schemas = RemoteSchemas(wait=True)
    assert "offline" in schemas.fetch(site.url, offline=True).reason
    assert site.requests == []
    RemoteSchemas(wait=True).fetch(site.url)
    cached_copy(tmp_path, stale=True)
    assert json.loads(schemas.fetch(site.url, offline=True).content) == SCHEMA
    assert len(site.requests) == 1


@pytest.mark.parametrize(
    ("setting", "env"), [("offline = true", {}), ("", {"CONFIGLENS_OFFLINE": "1"})]
)
def test_offline_by_the_project_file_or_a_variable(site, tmp_path, setting, env):
    (tmp_path / "configlens.toml").write_text(setting)
    (tmp_path / "config.yaml").write_text(CONFIG.format(site.url))
    workspace = Workspace(DiskHost(env, RemoteSchemas(wait=True).fetch))
    assert codes(workspace.analyse(str(tmp_path / "config.yaml")).findings) == UNCHECKED
    assert site.requests == []


def test_a_corrupt_copy_is_fetched_again(site, findings, tmp_path):
    findings(site.url)
    cached_copy(tmp_path).write_bytes(b'{"properties": \0')
    assert codes(findings(site.url)) == CHECKED
    assert json.loads(cached_copy(tmp_path).read_text()) == SCHEMA


def test_a_cache_that_cannot_be_written(site, findings, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert codes(findings(site.url)) == CHECKED


def test_a_failure_is_not_retried_at_once(site):
    schemas = RemoteSchemas(wait=True)
    assert schemas.fetch(site.address("/nope")) == schemas.fetch(site.address("/nope"))
    assert len(site.requests) == 1


def test_a_retry_keeps_the_last_answer_until_it_ends(site, monkeypatch):
    monkeypatch.setattr(remote_schemas, "RETRY_SECONDS", 0)
    arrivals = queue.Queue()
    schemas = RemoteSchemas(wait=False, on_arrival=lambda: arrivals.put(True))
    url = site.address("/late")
    assert schemas.fetch(url).pending
    arrivals.get(timeout=PATIENCE)
    site.pages["/late"] = held(page(SCHEMA))
    assert "404" in schemas.fetch(url).reason
    assert "404" in schemas.fetch(url).reason
    site.release.set()
    arrivals.get(timeout=PATIENCE)
    assert json.loads(schemas.fetch(url).content) == SCHEMA
    assert len(site.requests) == 2


@pytest.mark.parametrize("newer", [SCHEMA, {"type": "object"}], ids=["same", "changed"])
def test_a_stale_copy_serves_while_it_is_refreshed(site, tmp_path, newer):
    RemoteSchemas(wait=True).fetch(site.url)
    cached_copy(tmp_path, stale=True)
    site.pages["/s.json"] = held(page(newer))
    arrived = threading.Event()
    schemas = RemoteSchemas(wait=False, on_arrival=arrived.set)
    stale = schemas.fetch(site.url)
    assert json.loads(stale.content) == SCHEMA
    assert schemas.fetch(site.url) is stale
    site.release.set()
    assert arrived.wait(PATIENCE)
    assert json.loads(schemas.fetch(site.url).content) == newer
    assert (schemas.fetch(site.url) is stale) == (newer == SCHEMA)


@pytest.mark.parametrize("way", ["ref", "spaced-ref", "id", "sibling"])
def test_a_remote_schema_cannot_read_a_local_file(site, findings, tmp_path, monkeypatch, way):
    private = tmp_path / "private.schema"
    private.write_text(json.dumps(SCHEMA))
    site.pages["/s.json"] = page(
        {
            "ref": {"$ref": private.as_uri()},
            "spaced-ref": {"$ref": f"fi\tle://{private}"},
            "id": {"allOf": [{"$id": f"{tmp_path.as_uri()}/x.json", "$ref": "private.schema"}]},
            "sibling": {"$ref": "private.schema"},
        }[way]
    )
    (tmp_path / "app.json").write_text(json.dumps({"$id": site.address("/app"), "$ref": site.url}))
    files_read, read = [], DiskHost.read
    monkeypatch.setattr(DiskHost, "read", lambda *call: files_read.append(call[1]) or read(*call))
    reason = "404" if way == "sibling" else "cannot refer to a local file"
    assert reason in warning(findings("app.json"))
    assert str(tmp_path / "app.json") in files_read
    assert str(private) not in files_read


@pytest.mark.parametrize("has_id", [False, True])
def test_a_local_schema_reads_its_files_beside_a_remote_one(site, findings, tmp_path, has_id):
    site.pages["/s.json"] = page({"type": "object"})
    own = {"$id": site.address("/app.json")} if has_id else {}
    (tmp_path / "app.json").write_text(
        json.dumps(own | {"allOf": [{"$ref": "defs/all.json"}], "$ref": site.url})
    )
    (tmp_path / "defs").mkdir()
    (tmp_path / "defs/all.json").write_text('{"$ref": "port.json#"}')
    (tmp_path / "defs/port.json").write_text(json.dumps(SCHEMA))
    assert codes(findings("app.json")) == CHECKED
    assert site.requests == [("/s.json", None)]


def test_a_password_goes_only_to_its_own_server(site, findings):
    with Site() as other:
        site.pages["/s.json"] = page(b"", 307, Location=other.url)
        assert codes(findings(site.url.replace("//", "//me:hunter%402@"))) == CHECKED
    assert site.requests == [("/s.json", f"Basic {base64.b64encode(b'me:hunter@2').decode()}")]
    assert other.requests == [("/s.json", None)]


def test_the_cache_does_not_depend_on_the_password(site, tmp_path):
    for password in ("one", "two"):
        RemoteSchemas(wait=True).fetch(site.url.replace("//", f"//me:{password}@"))
    assert json.loads(cached_copy(tmp_path).read_text()) == SCHEMA
    assert len(site.requests) == 1


def check(folder, *arguments):
    command = [sys.executable, "-m", "configlens", "check", "config.yaml", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout


@pytest.mark.parametrize(("path", "code"), [("/s.json", "coercion-failed"), ("/nope", "schema")])
@pytest.mark.parametrize("output", ["text", "json"])
def test_no_report_shows_the_password(site, tmp_path, path, code, output):
    url = site.address(path).replace("//", "//me:hunter2@")
    (tmp_path / "config.yaml").write_text(CONFIG.format(url))
    report = check(tmp_path, "--format", output)
    assert code in report
    assert "hunter2" not in report


@pytest.mark.parametrize("path", ["/s.json", "/nope"])
@pytest.mark.parametrize(
    "address",
    ["{token}@{host}{path}", "{host}{path}?access_token={token}", "{host}{path}?v=1&sig={token}"],
)
def test_no_report_shows_a_token_in_the_url(site, tmp_path, monkeypatch, address, path):
    url = "http://" + address.format(token=LONG, host=f"127.0.0.1:{site.server_port}", path=path)
    if path == "/s.json":
        site.pages[url[url.index(path) :]] = page(SCHEMA)
    (tmp_path / "config.yaml").write_text(CONFIG.format(url))
    monkeypatch.chdir(tmp_path)
    for output in ("text", "json", "github", "sarif"):
        report = CliRunner().invoke(commands, f"check config.yaml --format {output}").output
        assert ("Cannot coerce" if path == "/s.json" else "Cannot fetch") in report
        assert MARK not in report


def test_the_command_line_offline(site, tmp_path):
    def found(*flags):
        return [
            finding["code"] for finding in json.loads(check(tmp_path, "--format", "json", *flags))
        ]

    (tmp_path / "config.yaml").write_text(CONFIG.format(site.url))
    assert found("--offline") == UNCHECKED
    assert site.requests == []
    assert found() == CHECKED
    cached_copy(tmp_path, stale=True)
    assert found("--offline") == CHECKED
    assert len(site.requests) == 1


def test_a_compressed_schema(site, findings):
    site.pages["/s.json"] = page(
        gzip.compress(json.dumps(SCHEMA).encode()), Content_Encoding="gzip"
    )
    assert codes(findings(site.url)) == CHECKED


def test_the_body_of_a_redirect_is_not_read(site, findings):
    site.pages["/old"] = dripping(b"HTTP/1.0 302 Found\r\nLocation: /s.json\r\n\r\n")
    assert codes(findings(site.address("/old"))) == CHECKED


def publish_version(site, version, port_type="integer"):
    site.pages |= {
        "/latest/s.json": page(b"", 302, Location=f"/{version}/s.json"),
        f"/{version}/s.json": page(
            {"properties": {"port": {"$ref": "#/$defs/p"}}, "$defs": {"p": {"$ref": "int.json"}}}
        ),
        f"/{version}/int.json": page({"type": port_type}),
    }
    return site.address("/latest/s.json")


@pytest.mark.parametrize("way", ["root", "pointer", "ref", "ref-with-pointer", "local-ref"])
def test_references_start_from_the_last_url_of_a_redirect(site, tmp_path, way):
    latest = publish_version(site, "v2")
    site.pages["/ref"] = page({"allOf": [{"$ref": "latest/s.json"}, {"$ref": latest}]})
    site.pages["/part"] = page({"properties": {"port": {"$ref": "latest/s.json#/$defs/p"}}})
    site.pages["/outer"] = page(b"", 301, Location="/v2/outer")
    site.pages["/v2/outer"] = page({"app": {"properties": {"port": {"$ref": "int.json"}}}})
    (tmp_path / "app.json").write_text(json.dumps({"$ref": latest}))
    schema = {
        "root": latest,
        "pointer": site.address("/outer#/app"),
        "ref": site.address("/ref"),
        "ref-with-pointer": site.address("/part"),
        "local-ref": "app.json",
    }[way]
    (tmp_path / "config.yaml").write_text(CONFIG.format(schema), "utf-8")
    for flags in ([], ["--offline"]):
        site.requests.clear()
        report = json.loads(check(tmp_path, "--format", "json", *flags))
        assert [finding["code"] for finding in report] == CHECKED
    assert site.requests == []


def test_a_refresh_follows_a_redirect_that_has_changed(site, monkeypatch):
    monkeypatch.setattr(remote_schemas, "FRESH_SECONDS", 0)
    schemas = RemoteSchemas(wait=True)
    for version in ("v1", "v2"):
        url = publish_version(site, version)
        assert schemas.fetch(url).redirected_to == site.address(f"/{version}/s.json")
    site.pages["/latest/s.json"] = site.pages["/v2/s.json"]
    assert not hasattr(schemas.fetch(url), "redirected_to")
    assert not hasattr(RemoteSchemas(wait=True).fetch(url, offline=True), "redirected_to")


def test_a_password_follows_a_redirect_on_its_server_and_is_not_stored(site, findings, tmp_path):
    url = publish_version(site, "v2").replace("//", "//me:hunter2€@")
    assert codes(findings(url)) == CHECKED
    header = f"Basic {base64.b64encode('me:hunter2€'.encode()).decode()}"
    assert site.requests == [
        (path, header) for path in ("/latest/s.json", "/v2/s.json", "/v2/int.json")
    ]
    assert not any(b"hunter2" in file.read_bytes() for file in tmp_path.glob("cache/schemas/*"))


def test_netrc_is_not_read(site, findings, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("default login me password hunter2")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    assert codes(findings(publish_version(site, "v2"))) == CHECKED
    assert {header for _, header in site.requests} == {None}


@pytest.mark.parametrize(
    "path", ["{host}/s.json", "me:{password}@{host}/s?a=1&password={password}"]
)
def test_a_copy_from_version_1_is_used(site, tmp_path, path):
    host = f"127.0.0.1:{site.server_port}"
    name = "http://" + path.format(host=host, password="[REDACTED]")
    copy = tmp_path / "cache/schemas" / hashlib.sha256(name.encode()).hexdigest()
    copy.parent.mkdir(parents=True)
    copy.write_text(json.dumps(SCHEMA))
    url = "http://" + path.format(host=host, password="hunter2")
    assert json.loads(RemoteSchemas(wait=True).fetch(url, offline=True).content) == SCHEMA


@pytest.fixture
def secure_site(site, tmp_path, monkeypatch):
    """Serve HTTPS on loopback, with a new certificate that SSL_CERT_FILE names."""
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = [required_program("openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with Site(context) as started:
        yield started


def test_a_certificate_must_be_trusted_and_name_the_server(secure_site, findings, monkeypatch):
    assert "not trusted" in warning(findings(secure_site.url.replace("127.0.0.1", "localhost")))
    with monkeypatch.context() as patch:
        patch.delenv("SSL_CERT_FILE")
        assert "not trusted" in warning(findings(secure_site.url))
    assert codes(findings(secure_site.url)) == CHECKED


def test_a_redirect_may_lead_to_https_but_not_away_from_it(site, secure_site, findings):
    secure_site.pages["/down"] = page(b"", 302, Location=site.url.replace("http", "HTTP"))
    assert "from https to http" in warning(findings(secure_site.address("/down")))
    assert site.requests == []
    site.pages["/up"] = page(b"", 302, Location=secure_site.url)
    assert codes(findings(site.address("/up"))) == CHECKED


def test_each_redirect_chooses_its_own_proxy(site, findings, monkeypatch):
    url = site.address("/far").replace("127.0.0.1", "localhost")
    seen = {}

    def recording(name, answer):
        def record(request):
            seen[name] = request.headers["Proxy-Authorization"]
            answer(request)

        return record

    with Site() as proxy:
        monkeypatch.setenv("http_proxy", proxy.address("").replace("//", "//me:pw@"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        proxy.pages[url] = recording("proxy", page(b"", 302, Location=site.url))
        site.pages["/s.json"] = recording("site", page(SCHEMA))
        assert codes(findings(url)) == CHECKED
    assert seen == {"proxy": f"Basic {base64.b64encode(b'me:pw').decode()}", "site": None}
    assert len(proxy.requests) == 1


def test_a_refused_connection(site, findings):
    with Site() as closed:
        pass
    assert "connection was refused" in warning(findings(closed.url))


@pytest.mark.parametrize("set_in", ["process", "argument"])
@pytest.mark.parametrize("way", ["modeline", "schema-argument", "project"])
def test_the_library_offline_with_its_own_variables(site, tmp_path, monkeypatch, way, set_in):
    env = {"CONFIGLENS_OFFLINE": "1"} if set_in == "argument" else {}
    if set_in == "process":
        monkeypatch.setenv("CONFIGLENS_OFFLINE", "1")
    file = tmp_path / "config.yaml"
    file.write_text(CONFIG.format(site.url))
    arguments = {"schema": site.url} if way == "schema-argument" else {}
    load = Config.from_project if way == "project" else Config.load
    with pytest.raises(ConfigError, match="offline"):
        load(file, env=env, **arguments)
    assert site.requests == []


def test_the_server_answers_while_the_schema_is_on_its_way(site, tmp_path):
    site.pages["/s.json"] = held(page(SCHEMA))
    with Client(tmp_path, env={"CONFIGLENS_CACHE_DIR": str(tmp_path / "cache")}) as client:
        client.open("config.yaml", CONFIG.format(site.url))
        client.settled("config.yaml", ["bad-reference"])
        before = client.hover("config.yaml", 1, 1)
        assert "abc" in before
        assert "Where to listen" not in before
        site.release.set()
        client.settled("config.yaml", CHECKED)
        assert "Where to listen" in client.hover("config.yaml", 1, 1)
    assert len(site.requests) == 1


def test_the_server_offline(site, tmp_path):
    env = {"CONFIGLENS_CACHE_DIR": str(tmp_path / "cache")}
    with Client(tmp_path, env=env, initializationOptions={"offline": True}) as client:
        client.open("config.yaml", CONFIG.format(site.url))
        assert "offline" in client.settled("config.yaml", UNCHECKED)[0]["message"]
    assert site.requests == []
