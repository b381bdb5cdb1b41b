"""`make conformance` must not pass on a suite that is missing, empty or incomplete."""

import json

import pytest

from tests.conformance import report
from tests.conformance.suites import Score


@pytest.fixture(autouse=True)
def no_suites(tmp_path, monkeypatch):
    monkeypatch.setenv("CONFIGLENS_SUITES", str(tmp_path))
    monkeypatch.delenv("CI", raising=False)


@pytest.mark.parametrize("folders", [(), ("json-schema", "schemastore", "yaml")])
@pytest.mark.parametrize(("ci", "status", "word"), [("", 0, "Skipped"), ("true", 1, "Failed")])
def test_missing_and_empty_suites(folders, ci, status, word, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("CI", ci)
    for name in folders:
        (tmp_path / name).mkdir()
    assert report.main() == status
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == [word] * len(report.SUITES)


def test_an_incomplete_suite_fails_although_its_cases_pass(tmp_path, capsys):
    cases = [
        {"id": "good", "yaml": "a: 1", "valid": True, "documents": [{"a": 1}]},
        {"id": "bad", "yaml": "a: [", "valid": False},
    ]
    (tmp_path / "yaml").mkdir()
    (tmp_path / "yaml/cases.json").write_text(json.dumps(cases))
    assert report.main() == 1
    output = capsys.readouterr().out
    assert output.count("1 of 1") == output.count("Too few cases") == 3


@pytest.mark.parametrize(
    ("scores", "holds"),
    [
        ({"check": Score(1_000, ["miss"])}, True),
        ({"check": Score(1_001)}, True),
        ({"check": Score(1_000, ["miss", "miss"])}, False),
        ({"check": Score(999)}, False),
        ({"check": Score()}, False),
        ({"check": Score(1_000), "not in the manual": Score(1)}, False),
        ({}, False),
    ],
)
def test_scores_against_the_manual(scores, holds):
    stated = report.stated_figures("| Suite | check | 999 of 1,000 |")
    assert report.report("Suite", scores, stated["Suite"]) is holds
