"""Each kind of mistake in a Compose project gives one finding, on its own characters."""

import pytest

from configlens.core.findings import Code
from tests.frameworks.compose_mistakes import MISTAKES
from tests.frameworks.compose_yaml import yaml_text
from tests.support.fixture import analyse, check, fixed, marked, opened

OTHER = "  db:\n    image: x\n"


def service(lines, env_file=""):
    body = "".join(f"    {line}\n" for line in lines.split("\n"))
    return f"#- compose.yaml\nservices:\n{OTHER}  web:\n    image: x\n{body}#- .env\n{env_file}"


def only_finding(text, **options):
    (finding,) = analyse(text, **options).findings
    return finding


# In each case, « and » mark the characters to underline.
ERRORS = {
    "coercion-failed": [
        "scale: «many»",
        "cpus: «0,5»",
        "init: «ture»",
        "depends_on: {db: {condition: service_started, required: «maybe»}}",
        "ports: ['«80a»:80']",
        "ports: ['«localhost»:80:80']",
        "ports: [«80.5»]",
        "ports: [{target: «web»}]",
        "ports: [{target: 80, host_ip: «localhost»}]",
        "healthcheck: {interval: «30sec»}",
        "stop_grace_period: «'5'»",
        "mem_limit: «1Gi»",
        "volumes: ['./a:/b:ro«:z»']",
        "volumes: [«'./a::/b'»]",
        "devices: ['/a:/b:rw«:x»']",
        "extra_hosts: [«db»]",
        "command: echo «'»open",
        "command: echo «(»a)",
        "environment: ['A« »=1']",
        "blkio_config: {weight: «'300'»}",
    ],
    "constraint": [
        "ports: ['80:«99999»']",
        "ports: ['«9-1»:80']",
        "ports: [«'1-3:1-2'»]",
        "ports: ['80/«tpc»']",
        "deploy: {replicas: «-1»}",
        "cgroup: «shared»",
        "pull_policy: «alwys»",
        "security_opt: [a, «a»]",
        "healthcheck: {test: [«curl», x]}",
        "network_mode: host\n«networks»: [default]",
        "scale: «2»\ndeploy: {replicas: 3}",
        "container_name: «one»\nscale: 2",
        "mem_limit: «1g»\ndeploy: {resources: {limits: {memory: 2g}}}",
        "tmpfs: [/a]\nvolumes: [«./a:/a»]",
    ],
    "bad-reference": [
        "depends_on: [«dbb»]",
        "depends_on: {«dbb»: {condition: service_started}}",
        "links: ['«dbb»:alias']",
        "volumes_from: ['«dbb»:ro', 'container:x']",
        "network_mode: service:«dbb»",
        "ipc: service:«dbb»",
        "extends: «dbb»",
        "build: {additional_contexts: ['a=service:«dbb»']}",
        "volumes: ['«data»:/d', './data:/e', 'C:/data:/f']",
        "volumes: ['${UNSET:-«data»}:/d']",
        "volumes: [{type: volume, source: «data», target: /d}]",
        "networks: [default, «back»]",
        "secrets: [{source: «token»}]",
        "configs: [«site»]",
        "env_file: [«a.env», {path: b.env, required: false}]",
        "label_file: «a.labels»",
        "extends: {file: «base.yaml», service: a}",
    ],
    "circular-reference": ["depends_on: [«web»]", "extends: «web»"],
    "unknown-key": [
        "«enviroment»: {}",
        "ports: [{target: 80, «publised»: 80}]",
        "ports: []\n«port»: 80",
    ],
    "missing-key": ["volumes: [{«type»: bind, source: ./a}]", "ports: [{«published»: 80}]"],
    "duplicate-key": ["<<: {user: a}\n«<<»: {init: true}"],
    "wrong-structure": ["ports: «80:80»"],
}
WARNINGS = [
    "restart: «alwys»",
    "deploy: {mode: «globl»}",
    "volumes: ['./a:/b:«r0»']",
    "devices: ['/a:/b:«rx»']",
    "expose: [«80a»]",
    "ports: [{target: «99999»}]",
    "extra_hosts: ['db=«localhost»']",
    "«colour»: blue",
    "dns: «!overide» [a]",
    "environment: ['A«: »b']",
    "ports: ['81:80', '«81»:90']",
    "environment: [DB_PASSWORD=pa$«word»]",
    "mem_limit: ${SET:-«12x»}",
    "ports: ['${SET:-${UNSET:-«80a»}}:80']",
]


def assert_one_finding(lines, severity):
    finding = only_finding(service(lines.replace("«", "").replace("»", ""), "SET=80"))
    (line,) = (line for line in lines.split("\n") if "«" in line)
    assert (marked(finding.span), finding.severity) == (f"compose.yaml:     {line}", severity)
    return finding


@pytest.mark.parametrize(
    ("code", "lines"), [(code, case) for code in ERRORS for case in ERRORS[code]]
)
def test_what_compose_refuses_is_an_error(code, lines):
    assert assert_one_finding(lines, "error").code == code


@pytest.mark.parametrize("lines", WARNINGS)
def test_what_compose_accepts_but_cannot_work_is_a_warning(lines):
    assert_one_finding(lines, "warning")


@pytest.mark.parametrize("label", MISTAKES)
def test_each_mistake_of_the_differential_test_is_one_error(label):
    finding = only_finding(f"#- compose.yaml\n{yaml_text([MISTAKES[label]])}#- .env\nSHARED=1")
    assert finding.severity == "error"


@pytest.mark.parametrize(
    ("lines", "value"),
    [
        ("ports: ['${A}:80']", "80a"),
        ("ports: ['${HOST:-80}:${A}']", "99999"),
        ("healthcheck: {interval: '${A}'}", "30sec"),
        ("deploy: {replicas: '${A}'}", "abc"),
        ("cgroup: ${A}", "shared"),
        ("volumes: ['${A}:/d']", "data"),
        ("env_file: ${A}", "absent.env"),
    ],
)
def test_a_bad_variable_is_underlined_at_its_placeholder_and_in_the_env_file(lines, value):
    finding = only_finding(service(lines, f"A={value}"))
    assert finding.span.written == "${A}"
    assert [marked(span) for span in finding.secondary_spans] == [f".env: A=«{value}»"]


@pytest.mark.parametrize(
    "lines",
    [
        "ports: ['80:${A}']",
        "volumes: ['${A}:/d']",
        "scale: $A",
        "cgroup: $A",
        "depends_on: [x$A]",
        "env_file: $A",
    ],
)
def test_an_unset_variable_causes_no_further_finding(lines):
    assert only_finding(service(lines)).code is Code.ENV_UNSET


@pytest.mark.parametrize(
    "lines",
    [
        "ports: [80, '0:80', '::1:80:80', '8000-8005:80', '80/TCP', '80:80', '80:80']",
        "healthcheck: {interval: 1d2h, timeout: .5s, retries: '3'}",
        "mem_limit: 1.5 GiB\nmemswap_limit: -1\nshm_size: 1.0e+6",
        "command: sh -c 'a (b)' && \"open",
        "restart: on-failure:3\ninit: 'yes'\ncap_add: [A, A]",
        "env_file: ${E:-/dev/null}\ngroup_add: [1, '1']\nuser: !custom a",
        "volumes: ['./a:/b:U,ro', /c]\nx-note: {anything: [1]}",
        "depends_on: {db: {condition: service_started, required: '${A:-false}'}}",
    ],
)
def test_what_compose_accepts_has_no_finding(lines):
    check(service(lines))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("restart: alwys", "restart: always"),
        ("depends_on: [dbb]", "depends_on: [db]"),
        ("volumes: ['./a:/b:r0']", "'./a:/b:ro'"),
        ("init: 'ture'", "init: 'true'"),
        ("environment: [HOME=/a]\ncommand: ls $HOME", "ls $$HOME"),
        (
            "env_file: .env\nenvironment: {P: 1}\nhealthcheck: {test: [CMD-SHELL, 'a ${P}']}",
            "a $${P}",
        ),
    ],
)
def test_fixes(lines, expected):
    assert expected in fixed(service(lines))


def test_a_service_needs_an_image_unless_a_typo_hides_it():
    check("""
        #- compose.yaml
        services:
          a: {command: x}
          ^ missing-key: neither an image nor a build
          b: {imgae: x}
              ^^^^^ unknown-key
    """)


def test_a_cycle_is_one_finding_that_names_its_members():
    check("""
        #- compose.yaml
        services:
          a: {image: x, depends_on: [b]}
          b: {image: x, links: [c]}
          c: {image: x, network_mode: "service:a"}
                                               ^ circular-reference: c → a → b → c
    """)


@pytest.mark.parametrize(
    ("first", "second", "conflicts"),
    [
        ("ports: ['80:1']", "ports: [{published: 80, target: 2}]", True),
        ("ports: ['79-81:1-3']", "ports: ['127.0.0.1:80:1']", True),
        ("ports: ['80:1'], profiles: [a]", "ports: ['80:1']", True),
        ("ports: ['80:1'], profiles: [a]", "ports: ['80:1'], profiles: [b]", False),
        ("ports: ['80:1']", "ports: ['80:1/udp']", False),
        ("ports: ['127.0.0.1:80:1']", "ports: ['127.0.0.2:80:1']", False),
        ("ports: ['80-90:1']", "ports: ['80-90:1']", False),
        ("ports: ['80:1']", "ports: ['80:1'], scale: 0", False),
        ("ports: [80]", "ports: [80]", False),
    ],
)
def test_two_services_that_run_together_cannot_share_a_host_port(first, second, conflicts):
    text = f"#- compose.yaml\nservices:\n  a: {{image: x, {first}}}\n  b: {{image: x, {second}}}"
    found = [(finding.severity, finding.span.written) for finding in analyse(text).findings]
    assert found == [("warning", "80")] * conflicts


def test_the_conflicts_in_a_catalogue_of_services_are_only_hints():
    services = "".join(f"  s{number}: {{image: x, ports: ['80:80']}}\n" for number in range(12))
    findings = analyse(f"#- compose.yaml\nservices:\n{services}").findings
    assert [finding.severity for finding in findings] == ["hint"] * 11


def test_an_overridden_value_is_an_error_only_if_compose_reads_it():
    findings = check("""
        #- compose.yaml
        services:
          a:
            image: x
            mem_limit: 12x
                       ^^^ coercion-failed
            scale: many
                   ^^^^ coercion-failed
            depends_on: [gone]
        #- compose.override.yaml
        services: {a: {mem_limit: 1g, scale: 1, depends_on: !reset []}}
    """)
    assert [finding.severity for finding in findings] == ["warning", "error"]


@pytest.mark.parametrize(
    "broken",
    [
        "include: [absent.yaml]",
        "include: [compose.yaml]",
        "include: [.env]",
        "include: [{path: ok.yaml, env_file: absent.env}]",
        "volume: {data: {}}",
        "includes: [ok.yaml]",
        "volumes:\n  dat\n  other: {}",
    ],
)
def test_a_broken_part_is_one_finding_and_the_rest_is_still_checked(broken):
    text = (
        f"#- compose.yaml\n{broken}\nservices:\n  a: {{image: x, volumes: ['data:/d'], scale: z}}"
    )
    findings = analyse(f"{text}\n#- ok.yaml\nvolumes: {{data: {{}}}}\n#- .env\nA=1").findings
    assert len(findings) == 2
    assert findings[1].span.written == "z"


def test_a_remote_include_is_unknown():
    check("#- compose.yaml\ninclude: [oci://example/app]\nservices: {a: {depends_on: [b]}}")


def test_an_invalid_project_name_and_a_missing_listed_file():
    check("""
        #- compose.yaml
        services: {a: {image: x, networks: [there]}}
        #- .env
        COMPOSE_PROJECT_NAME=My.App
                             ^^^^^^ constraint: not a valid project name
        COMPOSE_FILE=compose.yaml:gone.yaml
                     ^^^^^^^^^^^^^^^^^^^^^^ project: gone.yaml
    """)


def test_the_mode_and_the_structural_phase_apply():
    text = service("scale: many\ndepends_on: [dbb]\nenviroment: {}")
    assert [finding.severity for finding in analyse(text, mode="warn_only").findings] == [
        "warning"
    ] * 3
    assert analyse(text, mode="disabled").findings == ()
    assert only_finding(text, structural=True).code is Code.UNKNOWN_KEY


def test_a_pointer_to_the_official_schema_needs_no_download():
    url = "https://example.com/compose-spec/schema/compose-spec.json"
    text = f"#- compose.yaml\n# yaml-language-server: $schema={url}\nservices: {{a: {{imgae: x}}}}"
    assert only_finding(text).code is Code.UNKNOWN_KEY


def test_a_file_that_is_included_at_every_level_twice_is_loaded_once():
    files = "".join(f"#- f{n}.yaml\ninclude: [f{n + 1}.yaml, ./f{n + 1}.yaml]\n" for n in range(40))
    text = f"#- compose.yaml\ninclude: [f0.yaml]\n{files}#- f40.yaml\nservices: {{a: {{image: x}}}}"
    with opened(text) as (_, folder, workspace):
        analysis = workspace.analyse(str(folder / "compose.yaml"))
        assert (analysis.findings, len(analysis.results)) == ((), 42)


def test_a_mistake_in_an_anchor_is_one_finding():
    check("""
        #- compose.yaml
        x-base: &base {image: x, init: ture, healthcheck: {test: [curl]}}
                                       ^^^^ coercion-failed
                                                                  ^^^^ constraint
        services: {a: *base, b: *base, c: {<<: *base}}
    """)


def test_an_empty_document_or_an_empty_override_of_the_services_is_refused():
    check("""
        #- compose.yaml
        include:
        services: {a: {image: x}}
        ---
        ^^^ wrong-structure: empty document
        #- compose.override.yaml
        services:
        ^^^^^^^^ wrong-structure
    """)


def test_an_env_file_need_not_be_utf_8():
    with opened(service("user: $A")) as (_, folder, workspace):
        (folder / ".env").write_bytes(b"# caf\xe9\nA=1")
        assert workspace.analyse(str(folder / "compose.yaml")).findings == ()


def test_the_project_name_is_not_yet_set_in_the_env_file():
    finding = only_finding(service("user: $A", "A=${COMPOSE_PROJECT_NAME}_x"))
    assert marked(finding.span) == ".env: A=${«COMPOSE_PROJECT_NAME»}_x"


def test_includes_that_fork_and_join_with_env_files_meet_a_limit():
    text = "#- compose.yaml\ninclude: [a0/c.yaml]\n#- a30/c.yaml\n#- b30/c.yaml\n"
    for level in range(30):
        for side in "ab":
            text += f"#- {side}{level}/.env\n#- {side}{level}/c.yaml\n"
            text += f"include: [../a{level + 1}/c.yaml, ../b{level + 1}/c.yaml]\n"
    assert only_finding(text).code is Code.LIMIT
