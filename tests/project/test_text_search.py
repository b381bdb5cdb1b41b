"""The search of many files' text, and how the server's host runs it in the background."""

import threading

import pytest

from configlens.engine.host import PendingError
from configlens.project.system_host import text_search
from configlens.project.system_host.confined import ConfinedHost
from configlens.project.system_host.disk import DiskHost

REGEXES = (r"class \w+",)


def test_a_search_follows_changes_and_keeps_an_equal_result(tmp_path):
    host, pattern, file = DiskHost({}), str(tmp_path / "*.py"), tmp_path / "a.py"
    file.write_text("class A: ...\nclass A: ...")
    (tmp_path / "b.py").write_text("x = 1")
    first = host.search(pattern, REGEXES)
    assert first == ((str(file), ("class A",)),)
    file.write_text("class A: pass")
    assert host.search(pattern, REGEXES) is first
    file.write_text("class B: pass")
    assert host.search(pattern, REGEXES) == ((str(file), ("class B",)),)


def test_a_confined_search_follows_no_link_to_the_outside(tmp_path):
    (tmp_path / "outside.py").write_text("class Hidden: ...")
    (inside := tmp_path / "inside").mkdir()
    (inside / "link.py").symlink_to(tmp_path / "outside.py")
    pattern = str(inside / "*.py")
    assert DiskHost({}).search(pattern, REGEXES)
    assert ConfinedHost(DiskHost({}), [str(inside)]).search(pattern, REGEXES) == ()


def test_the_servers_host_does_not_wait_for_a_slow_search(tmp_path, monkeypatch):
    may_end, run = threading.Event(), text_search.TextSearch.run
    monkeypatch.setattr(text_search.TextSearch, "run", lambda self: may_end.wait() and run(self))
    (tmp_path / "a.py").write_text("class A: ...")
    host, pattern = DiskHost({}, is_polled=True), str(tmp_path / "*.py")
    with pytest.raises(PendingError):
        host.search(pattern, REGEXES)
    host.retain(set())
    may_end.set()
    for thread in threading.enumerate():
        if thread.name == "search":
            thread.join()
    assert host.search(pattern, REGEXES) == ((str(tmp_path / "a.py"), ("class A",)),)
