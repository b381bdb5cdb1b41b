"""Randomly edited files and inputs found by fuzzing cause no crash."""

from random import Random

import pytest

from tests.robustness.invariants import FILES, SEEDS, exercise
from tests.robustness.mutation import edit_of
from tests.robustness.storm import storm


@pytest.mark.parametrize("name", FILES)
def test_edited_files(name):
    random, text = Random(7), SEEDS[name]
    for _ in range(200):
        start, end, written = edit_of(random, text, SEEDS[name])
        text = text[:start] + written + text[end:]
        exercise(name, text, random.randrange(999))


def test_a_storm(tmp_path):
    storm(tmp_path, 1_000, seed=1)


@pytest.mark.parametrize("text", ["# a\n...\n", "a: ${oc.env:,b}", '"a\\'])
@pytest.mark.parametrize("name", ["config.yaml", "config.schema.yaml"])
@pytest.mark.parametrize("choice", range(3))
def test_what_fuzzing_found(name, text, choice):
    exercise(name, text, choice)
