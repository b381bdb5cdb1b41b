"""Lets a test run on every system, or says what a system cannot do."""

import os

import pytest

IS_WINDOWS = os.name == "nt"


def not_on_windows(reason):
    return pytest.mark.skipif(IS_WINDOWS, reason=f"Windows {reason}")


only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="this is how Windows behaves")
