"""Checks that a name computed from a URL does not reveal the URL's password."""

import pytest

from configlens.ide.hover import hover
from configlens.ide.inlay_hints import hints
from configlens.ide.markup import to_text
from configlens.ide.names.rename import RefusalError, rename
from tests.support.fixture import hovered, opened

# The dots split the password when the URL is read as the path of a reference.
URLS = ["postgres://me:hush@db/x", "postgres://me:hush.hush@db.example/x"]
CONFIGS = [
    "a: ${env:${env:URL}}",
    "a: ${env:${env:URL},default=1}",
    "a: x-${env:X${env:URL},default=1}\nb: ${a}",
    "a: ${env:${env:URL},default=1}\nb: ${a}",
    "a: ${${env:URL}}",
    "a: ${${env:URL},default=1}",
    "a: ${${env:URL}.key,default=1}",
    "a: ${file:${env:URL}}",
    "a: ${file:${env:URL},default=1}",
    "a: ${env:postgres://me:hush@db,default=1}",
    "# configlens: dialect=omegaconf\na: ${oc.env:${oc.env:URL},1}",
    "# configlens: dialect=omegaconf\na: ${oc.select:${oc.env:URL},1}",
    "# configlens: dialect=omegaconf\na: ${${oc.env:URL}}",
]


def shown_anywhere(text):
    """Return the hints, and the hover and the refusal to rename at every offset."""
    with opened(text) as (fixture, folder, workspace):
        analysis = workspace.analyse(str(folder / fixture.main))
        length = len(analysis.parsed.text.content)
        shown = {hint.label for hint in hints(analysis, 0, length)}
        for offset in range(length):
            if found := hover(workspace, analysis, offset):
                shown.add(to_text(found.blocks))
            try:
                rename(workspace, analysis, offset, "fresh")
            except RefusalError as refusal:
                shown.add(str(refusal))
        return shown


@pytest.mark.parametrize("url", URLS)
@pytest.mark.parametrize("config", CONFIGS)
def test_the_password_is_shown_nowhere(config, url):
    shown = shown_anywhere(f"{config}\n#- .env\nURL={url}")
    assert any("[REDACTED]" in text for text in shown)
    assert [text for text in shown if "hush" in text] == []


def test_the_name_of_a_stub_is_masked():
    text = f"""
        <|>a: ${{ssm:${{env:URL}}}}
        #- .env
        URL={URLS[0]}
        #- configlens.toml
        [[config]]
        files = ["config.yaml"]
        stubs = {{ "ssm:{URLS[0]}" = "1" }}
    """
    assert "from the stub for [REDACTED] in" in hovered(text)


@pytest.mark.parametrize(
    "config",
    [
        "<|>a: ${env:${name}}\nname: URL",
        "# configlens: dialect=omegaconf\n<|>a: ${oc.env:URL,${oc.env:URL}}",
    ],
)
def test_a_name_that_is_not_computed_from_the_url_is_shown(config):
    assert "from URL in .env:1" in hovered(f"{config}\n#- .env\nURL={URLS[0]}")
