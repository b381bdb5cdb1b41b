"""Text from a web page, a chat or another shell gets a finding that names the cause."""

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from tests.support.fixture import analyse, check, fixed, opened, resolved

SCHEMA = "\n#- s.json\n" + '{"properties": {"a": {"type": "integer"}}}'
COMPOSE = "#- compose.yaml\nservices: {a: {image: x}}\n#- .env\n"


def run(tmp_path, monkeypatch, files, command):
    monkeypatch.chdir(tmp_path)
    for name, content in files.items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return CliRunner().invoke(commands, command, catch_exceptions=False)


@pytest.mark.parametrize("name", ["env.prod", ".env-local", "app.env.example", "env.eu-west"])
def test_an_env_file_of_any_usual_name(tmp_path, monkeypatch, name):
    output = run(tmp_path, monkeypatch, {name: "A=1\nPASSWORD=hunter2\n"}, f"resolve {name}").output
    assert "A: " in output
    assert "hunter2" not in output


@pytest.mark.parametrize("command", ["check", "resolve"])
@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("app.properties", "password: hunter2", "Java properties"),
        ("APP.INI", "[db]\npassword = hunter2", "INI"),
        ("setup.cfg", "; c\n[db]\npassword = hunter2", "NAME=value"),
        ("vars.txt", "# c\nexport PASSWORD=hunter2", "NAME=value"),
    ],
)
def test_another_format_is_refused(tmp_path, monkeypatch, command, name, text, said):
    result = run(tmp_path, monkeypatch, {name: text}, f"{command} {name}")
    assert (result.exit_code, said in result.output, "hunter2" in result.output) == (2, True, False)


@pytest.mark.parametrize(
    "files",
    [
        {"app.ini": "# configlens:\na: 1"},
        {"app.ini": "a: 1", "configlens.toml": "[[config]]\nfiles = ['app.ini']"},
    ],
)
def test_another_name_is_read_on_request(tmp_path, monkeypatch, files):
    assert run(tmp_path, monkeypatch, files, "resolve app.ini").output == "a: 1\n"


@pytest.mark.parametrize(
    ("text", "code", "after"),
    [
        ("db:\n\xa0\xa0host: x", "hidden-character", "db:\n  host: x"),
        ("a: 1\n\u200bb: 1", "hidden-character", "a: 1\nb: 1"),
        ("a\xa0: 1", "hidden-character", "a: 1"),
        ("a: true\u200b", "hidden-character", "a: true"),
        ("a:\n- b:\xa0c", "hidden-character", "a:\n- b: c"),
        ("\u200bgröße: 1", "hidden-character", "größe: 1"),
        ("a: \u201cx y\u201d", "hidden-character", 'a: "x y"'),
        ("a: \u201cx: y\u201d", "syntax", 'a: "x: y"'),
        ("#- .env\n\ufeff\ufeffA=1", "hidden-character", "\ufeffA=1"),
        ("#- .env\nA=1\n\ufeffB=1", "hidden-character", "A=1\nB=1"),
        ("#- .env\n\xa0\xa0B=1", "hidden-character", "  B=1"),
        ("#- .env\nB=\u2018x\u2019", "hidden-character", 'B="x"'),
        ('#- a.json\n{"\u200ba": 1}', "hidden-character", '{"a": 1}'),
        ('#- a.json\n{\n\xa0"a": 1}', "syntax", '{\n "a": 1}'),
        ('#- a.json\n{"a": \u201cx\u201d}', "syntax", '{"a": "x"}'),
        ("#- a.toml\na\u200b = 1", "syntax", "a = 1"),
        ("#- .env\n$env:PORT=80", "syntax", "PORT=80"),
        ('#- .env\n$Env:PORT = "80"', "syntax", 'PORT="80"'),
        ("#- .env\nset PORT=80", "syntax", "PORT=80"),
        ('#- .env\nSET "PORT=80"', "syntax", "PORT=80"),
        ('#- .env\n"PORT=80"', "syntax", "PORT=80"),
        ("#- .env\n'PORT=80'", "syntax", "PORT=80"),
        ("#- .env\n- PORT=80", "syntax", "PORT=80"),
    ],
)
def test_the_fix(text, code, after):
    assert [finding.code for finding in analyse(text).findings] == [code]
    assert fixed(text) == after


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("$env:PORT=80", "PowerShell"),
        ("set PORT=80", "Windows"),
        ('"PORT=80"', "quotes"),
        ("A=1\n\u200bPORT=80", "U+200B"),
        ("```", "Markdown"),
    ],
)
def test_the_cause_is_named_by_the_rules_of_compose(line, cause):
    (finding,) = analyse(COMPOSE + line).findings
    assert (finding.severity, cause in finding.message) == ("error", True)


@pytest.mark.parametrize(
    ("name", "body"), [("a.yaml", "a: 1"), ("a.json", "{}"), ("a.toml", "a = 1"), (".env", "A=1")]
)
def test_a_markdown_fence(name, body):
    findings = analyse(f"#- {name}\n```text\n{body}\n```").findings
    assert findings
    assert all("Markdown fence" in finding.message for finding in findings)


@pytest.mark.parametrize(
    "text",
    [
        'a: "\u200bx\xa0"\nb: |\n  \xa0x\n# \u200b \u201cx\u201d\nc: 1 # \xa0',
        "a: Bonjour\xa0!\nb: 10\u202fkg\nc: \u3000東京\nd: 👩\u200d💻\nمی\u200cخواهم: \u200fשלום",
        "a: \u201c東京\u201d\nb: \u201eGuten Tag\u201c\nc: say \u201chi\u201d\nd: '\u201cx\u201d'",
        '#- .env\nA="\xa0x\n\xa0y"\n# \u200b\nB=Grüße\xa0aus Köln',
        '#- a.json\n{"10\xa0kg": "\u200b"}',
        '#- a.toml\na = "\u200b" # \xa0',
        "# configlens: framework=none\na\u200b: 1",
    ],
)
def test_ordinary_text_is_no_finding(text):
    check(text)


@pytest.mark.parametrize(
    "line", ["$env:API_TOKEN=hunter2", "set PASSWORD=hunter2", '"SECRET=hunter2"']
)
def test_a_secret_on_such_a_line_stays_hidden(tmp_path, monkeypatch, line):
    for command in ("check .env", "resolve .env"):
        output = run(tmp_path, monkeypatch, {".env": line}, command).output
        assert ("is not set" in output, "hunter2" in output) == (True, False)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le"])
@pytest.mark.parametrize("start", ["A=1\n", "\ufeffA=é\r\n"])
def test_utf_16_appended_to_utf_8(tmp_path, monkeypatch, start, encoding):
    files = {".env": start.encode() + "B=2\r\n".encode(encoding)}
    output = run(tmp_path, monkeypatch, files, "check .env").output
    assert ".env:2:1: error[syntax]: From here on the file is UTF-16" in output


@pytest.mark.parametrize(
    "comment",
    [
        *("# Configlens: schema=s.json", "#\xa0configlens:\xa0schema=s.json", "# $schema=./s.json"),
        *("# CONFIGLENS : schema=s.json", "# configlens schema=s.json"),
        *("# yaml-language-server: $schema=file://./s.json", "# configlens: schema=file:./s.json"),
    ],
)
def test_the_schema_is_used(comment):
    text = f"{comment}\na: x{SCHEMA}"
    assert [finding.code for finding in analyse(text).findings] == ["coercion-failed"]
    with opened(text) as (_, folder, workspace):
        assert workspace.detect(str(folder / "config.yaml")).is_checked


def test_a_sentence_about_configlens_is_no_modeline():
    check("# Configlens: the tool that checks this file\na: 1")


def test_a_comment_in_json():
    assert ".jsonc" in analyse("#- a.json\n{ // a\n}").findings[0].help


def test_a_misspelt_env_file():
    check("""
        #- configlens.toml
        env-files = ["prod.evn", "eu1.env", "absent.env"]
                     ^^^^^^^^^^ project: did you mean "prod.env"?
        #- prod.env
        #- eu2.env
    """)


def test_a_variable_that_only_an_unread_file_sets():
    check("""
        a: ${env:A}
                 ^ env-unset: A is set in .env.local
        #- .env.local
        A=1
    """)


@pytest.mark.parametrize(
    ("line", "value"), [("A='hi ${B}'", "hi b"), ("A=${A:-${B}-${C}}", "${B-c}")]
)
def test_where_python_dotenv_differs_from_a_shell(line, value):
    text = f"a: ${{env:A}}\n#- .env\nB=b\nC=c\n{line}"
    (finding,) = analyse(text).findings
    assert (finding.severity, "shell" in finding.message) == ("warning", True)
    assert resolved(text) == {"a": value}
    check(f"{COMPOSE}B=b\nC=c\n{line}")


def test_an_env_file_that_compose_reads_as_one_line(tmp_path, monkeypatch):
    files = {"compose.yaml": "services: {a: {image: x}}", ".env": b"A=1\rB=2\r"}
    assert "end in CR alone" in run(tmp_path, monkeypatch, files, "check compose.yaml").output
