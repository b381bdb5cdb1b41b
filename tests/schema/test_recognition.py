"""Tells downloaded schemas from error messages."""

import json

import pytest

from configlens.core.text import SourceText, decode
from configlens.schema.recognition import looks_like_schema
from tests.support.required import required_suite

ERRORS = [
    {"error": {"message": "rate limited"}},
    {"error": {}},
    {"error": {"description": "rate limited"}},
    {"error": {"type": "rate_limit_error", "code": 429}},
    {"error": {"maximum": 60, "used": 61}},
    {"error": "rate limited", "description": "Try later"},
    {"error": "invalid", "expected": {"type": "string"}},
    {"type": "error", "error": {"type": "overloaded_error", "message": "Overloaded"}},
    {"type": "about:blank", "title": "Too Many Requests", "status": 429},
    {"title": "Too Many Requests", "status": 429},
    {"ok": False, "error_code": 429, "description": "Too Many Requests"},
    {"data": {}, "errors": [{"message": "no", "extensions": {"code": "LIMIT"}}]},
    {"meta": {"code": 429}, "data": {}},
    {"message": "Sign in", "required": ["token"]},
    {"$id": "1", "Message": "An error has occurred."},
    {"$schema": "https://example.com/ErrorModel.json", "title": "Forbidden", "status": 403},
    {"items": [], "total": 0},
    {"fault": {"faultstring": "Quota", "detail": {"errorcode": "quota"}}},
    {"name": "s.json", "type": "file", "content": "e30=", "_links": {"self": "x"}},
    [{"error": "rate limited"}],
]
SCHEMAS = [
    {},
    True,
    {"title": "Anything", "description": "Every value is allowed"},
    {"$comment": "To do", "x-owner": "team"},
    {"$schema": "http://json-schema.org/draft-07/schema#", "message": "custom"},
    {"$defs": {}},
    {"definitions": {"error": {"properties": {"message": True}}}},
    {"port": {"type": "integer"}},
    {"port": {"minimum": 1}, "error": {"type": "object"}, "message": {"maxLength": 9}},
    {"name": {"description": "A name"}},
    {"error": {"type": "object"}},
    {"type": "object", "errorMessage": "must be an object"},
    {"type": "int", "properties": {"a": {}}},
    {"enum": [1, 2], "unit": "s"},
    {"openapi": "3.1.0", "components": {"schemas": {"Port": {"type": "integer"}}}},
    {"kind": "CustomResourceDefinition", "spec": {"versions": [{"schema": {"type": "object"}}]}},
]


def is_schema(contents):
    return looks_like_schema(SourceText("https://example.com/s", json.dumps(contents)))


@pytest.mark.parametrize("body", ERRORS, ids=json.dumps)
def test_an_error_message_is_not_a_schema(body):
    assert not is_schema(body)


@pytest.mark.parametrize("body", SCHEMAS, ids=json.dumps)
def test_a_schema_is_recognised(body):
    assert is_schema(body)


def test_every_published_schema_is_recognised():
    files = [
        *required_suite("schemastore").glob("*/schema.json"),
        *required_suite("json-schema").glob("remotes/**/*.json"),
    ]
    assert len(files) > 100
    assert [f for f in files if not looks_like_schema(decode(str(f), f.read_bytes()))] == []


def test_every_schema_of_the_official_suite_is_recognised_without_its_draft():
    rejected = []
    for file in required_suite("json-schema").glob("draft*/*.json"):
        for group in json.loads(file.read_text(encoding="utf-8")):
            schema = group["schema"]
            if isinstance(schema, dict):
                schema.pop("$schema", None)
            if not is_schema(schema):
                rejected.append(schema)
    assert rejected == []
