"""In a file that is not checked, nothing is called wrong, and no action would call it so."""

import pytest

from configlens.ide.actions.collect import actions
from tests.support.client import Client
from tests.support.fixture import opened

SPRING = "server:\n  port: ${PORT:8080}\nname: shop\ntitle: ${name}\n"


@pytest.mark.parametrize(("line", "is_described"), [(0, False), (1, False), (2, True), (3, False)])
def test_hover_says_only_what_is_sure(tmp_path, line, is_described):
    (tmp_path / "application.yml").write_text(SPRING)
    with Client(tmp_path) as client:
        client.open("application.yml")
        assert bool(client.at("hover", "application.yml", line, 3)) == is_described


@pytest.mark.parametrize(
    ("text", "is_offered"),
    [
        (SPRING, False),
        ("name: ${spring.application.name}", False),
        ("if: ${{ github.ref }}", False),
        ("tag: ${TAG:-latest}", True),
        ("name: a\ntitle: ${nmae}", True),
    ],
)
def test_checking_is_offered_only_if_the_placeholders_would_be_understood(text, is_offered):
    with opened(text) as (_, folder, workspace):
        offered = actions(workspace, str(folder / "config.yaml"), 0, 0)
    assert bool(offered) == is_offered


def test_a_check_of_no_file_says_what_was_looked_for(run):
    result = run("a: 1", "check")
    assert result.stdout == "Checked 0 files: no findings\n"
    assert "looks for Compose files" in result.stderr
