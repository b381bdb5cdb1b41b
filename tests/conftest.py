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
