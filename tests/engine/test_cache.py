"""The cache recomputes only the results whose files changed, and forgets closed files."""

from configlens.engine.cache import Cache
from configlens.project.system_host.disk import DiskHost
from tests.support.fixture import opened

TEXT = """
    a: ${env:A}
    #- other.yaml
    b: 1
    #- other.schema.yaml
    $ref: layers/more.yaml
    #- layers/more.yaml
    {}
"""


def test_a_change_redoes_the_configs_that_read_it_and_no_other():
    with opened(TEXT) as (_, folder, workspace):

        def analyses():
            workspace.refresh()
            return [workspace.analyse(str(folder / name)) for name in ("config.yaml", "other.yaml")]

        first = analyses()
        assert analyses() == first
        (folder / "layers/more.yaml").write_text("required: [c]")
        second = analyses()
        assert second[0] is first[0]
        assert [finding.code for finding in second[1].findings] == ["missing-key"]
        assert [finding.code for finding in second[0].findings] == ["env-unset"]
        (folder / ".env").write_text("A=1")
        assert analyses()[0].findings == ()


def test_closing_forgets_what_only_that_file_needed():
    with opened(TEXT) as (_, folder, workspace):
        files = [str(folder / name) for name in ("config.yaml", "other.yaml")]
        for file in files:
            workspace.analyse(file)
        assert str(folder / "layers/more.yaml") in workspace.retain(files)
        assert str(folder / "layers/more.yaml") not in workspace.retain(files[:1])


def test_a_stable_summary_that_comes_out_equal_keeps_what_depends_on_it(tmp_path):
    file = tmp_path / "a.yaml"
    cache, computed = Cache(DiskHost({})), []

    def line_count():
        return cache.get_stable("lines", lambda: cache.read(str(file)).content.count("\n"))

    for content in ("a\n", "bb\n", "ccc\n", "a\nb\n"):
        file.write_text(content)
        cache.refresh()
        cache.get("user", lambda _: computed.append(line_count()))
    assert computed == [1, 2]
