import os
from contextlib import suppress

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from configlens.schema import schema_store

pytest.register_assert_rewrite("tests.support")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Return a function that writes a fixture's files and runs a command line beside them."""
    # This is imported only once its assertions are registered for rewriting.
    from tests.support.fixture import read_fixture

    monkeypatch.chdir(tmp_path)

    def invoke(text, command):
        read_fixture(text).write(tmp_path)
        return CliRunner().invoke(commands, command, catch_exceptions=False)

    return invoke


@pytest.fixture(autouse=True)
def no_public_catalogue(monkeypatch):
    """Keep code actions from fetching SchemaStore's catalogue. This address is never requested."""
    monkeypatch.setattr(schema_store, "CATALOGUE_URL", "none:")


@pytest.fixture(autouse=True, scope="session")
def skip_where_links_cannot_be_made(tmp_path_factory):
    """Windows allows symbolic links only to some users, and Wine pretends to make them."""
    link = tmp_path_factory.mktemp("probe") / "link"
    with suppress(OSError):
        link.symlink_to(".")
    with pytest.MonkeyPatch.context() as patch:
        if not link.is_symlink():
            patch.setattr(os, "symlink", _skip_for_lack_of_links)
        yield


def _skip_for_lack_of_links(_target, link, *_, **__):
    # pytest itself links to its latest temporary folders, and does without if that fails.
    if not os.fspath(link).endswith("current"):
        pytest.skip("symbolic links cannot be made here")
