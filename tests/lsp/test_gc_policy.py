"""These tests fail if Python's collector stops behaving as the server's policy expects."""

import subprocess
import sys

SETUP = """
import gc, weakref
from configlens.lsp import gc_policy

class Cycle:
    def __init__(self):
        self.itself = self
"""


def run(program):
    """Run the program in a process of its own, because the policy changes the interpreter."""
    result = subprocess.run([sys.executable, "-c", SETUP + program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_garbage_is_collected_after_an_edit_once_there_is_enough():
    run("""
gc_policy.disable_automatic_collection()
assert not gc.isenabled()
gc.collect()
garbage = weakref.ref(Cycle())
gc_policy.after_editing()
assert garbage() is not None
for _ in range(20_000):
    Cycle()
assert garbage() is not None
gc_policy.after_editing()
assert garbage() is None
""")


def test_a_little_garbage_is_collected_after_edits_of_a_large_text():
    run("""
gc_policy.disable_automatic_collection()
gc.collect()
garbage = weakref.ref(Cycle())
assert not gc_policy.after_editing(100_000) and garbage() is not None
assert gc_policy.after_editing(10_000_000) and garbage() is None
""")


def test_objects_that_exist_after_opening_are_collected_only_after_closing():
    run("""
gc_policy.disable_automatic_collection()
garbage = weakref.ref(Cycle())
gc_policy.after_opening()
gc.collect()
assert garbage() is not None
gc_policy.after_closing()
assert garbage() is None
""")


def test_the_automatic_collector_stays_on_if_new_objects_are_not_counted():
    run("""
gc.get_count = lambda: (0, 0, 0)
gc_policy.disable_automatic_collection()
gc_policy.after_opening()
assert gc.isenabled()
""")
