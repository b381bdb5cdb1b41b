"""Measures what the server's two changes to its own process are worth."""

import sys
from statistics import median

from tests.benchmarks import workloads
from tests.benchmarks.measuring import measure

PROGRAM = """
import gc, sys
from configlens import __main__
from configlens.lsp import attrs_patch, gc_policy
%s
sys.argv[1:] = ["serve"]
__main__.main()
"""
VARIANTS = {
    "as it is": "",
    "with the ordinary import of lsprotocol": "attrs_patch.import_lsp_types = lambda: None",
    "with Python's own collector": (
        "gc_policy.disable_automatic_collection = lambda: gc.set_threshold(700)\n"
        "gc_policy.after_opening = gc_policy.after_editing = lambda *_: None"
    ),
}


def figures(folder, _command):
    workload = workloads.write(folder, "nested", 10_000)
    for label, change in VARIANTS.items():
        times = measure(folder, [sys.executable, "-c", PROGRAM % change], workload, 200, 7)
        edits = f"edit {median(times['edit']):.1f} ms, at worst {max(times['edit']):.0f}"
        result = f"start {median(times['start']):,.0f} ms; {edits}; {times['memory'][0]:.0f} MB"
        yield f"The server on 10,000 lines, {label}", result
