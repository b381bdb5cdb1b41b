"""Finds the reader for a type by the type's name, and adapts it to the field that has the type."""

from collections.abc import Mapping
from dataclasses import replace

from configlens.python.scalars.durations import DurationReader
from configlens.python.scalars.emails import EmailReader
from configlens.python.scalars.identifiers import IpKind, IpReader, PathReader, UuidReader
from configlens.python.scalars.numbers import ByteSizeReader, DecimalReader
from configlens.python.scalars.patterns import PatternReader
from configlens.python.scalars.times import DateReader, DatetimeReader, TimeReader
from configlens.python.scalars.urls import UrlReader, Version1UrlReader
from configlens.schema.python_keywords import ScalarReader


def _with_drivers(scheme: str, drivers: str) -> tuple[str, ...]:
    return (scheme, *(f"{scheme}+{driver}" for driver in drivers.split()))


_IP_KINDS: tuple[IpKind, ...] = ("address", "interface", "network")
_POSTGRES_DRIVERS = "asyncpg pg8000 psycopg psycopg2 psycopg2cffi py-postgresql pygresql"
_MYSQL_DRIVERS = "mysqlconnector aiomysql asyncmy mysqldb pymysql cymysql pyodbc"

_PYDANTIC: dict[str, ScalarReader] = {
    "AnyUrl": UrlReader(),
    "AnyHttpUrl": UrlReader("an HTTP URL", ("http", "https")),
    "HttpUrl": UrlReader("an HTTP URL", ("http", "https"), max_length=2083),
    "AnyWebsocketUrl": UrlReader("a WebSocket URL", ("ws", "wss")),
    "WebsocketUrl": UrlReader("a WebSocket URL", ("ws", "wss"), max_length=2083),
    "FileUrl": UrlReader("a file URL", ("file",)),
    "FtpUrl": UrlReader("an FTP URL", ("ftp",)),
    "AmqpDsn": UrlReader("an AMQP URL", ("amqp", "amqps")),
    "ClickHouseDsn": UrlReader(
        "a ClickHouse URL",
        (*_with_drivers("clickhouse", "native asynch http"), "clickhouses", "clickhousedb"),
        default_host="localhost",
        default_port=9000,
    ),
    "CockroachDsn": UrlReader(
        "a CockroachDB URL", _with_drivers("cockroachdb", "psycopg2 asyncpg"), host_required=True
    ),
    "KafkaDsn": UrlReader("a Kafka URL", ("kafka",), default_host="localhost", default_port=9092),
    "MariaDBDsn": UrlReader(
        "a MariaDB URL", _with_drivers("mariadb", "mariadbconnector pymysql"), default_port=3306
    ),
    "MongoDsn": UrlReader(
        "a MongoDB URL", ("mongodb", "mongodb+srv"), has_many_hosts=True, default_port=27017
    ),
    "MySQLDsn": UrlReader(
        "a MySQL URL", _with_drivers("mysql", _MYSQL_DRIVERS), host_required=True, default_port=3306
    ),
    "NatsDsn": UrlReader(
        "a NATS URL",
        ("nats", "tls", "ws", "wss"),
        has_many_hosts=True,
        default_host="localhost",
        default_port=4222,
    ),
    "PostgresDsn": UrlReader(
        "a PostgreSQL URL",
        (*_with_drivers("postgresql", _POSTGRES_DRIVERS), "postgres"),
        has_many_hosts=True,
        host_required=True,
    ),
    "RedisDsn": UrlReader(
        "a Redis URL",
        ("redis", "rediss"),
        host_required=True,
        default_host="localhost",
        default_port=6379,
        default_path="/0",
    ),
    "SnowflakeDsn": UrlReader("a Snowflake URL", ("snowflake",), host_required=True),
    "EmailStr": EmailReader(),
    "NameEmail": EmailReader(keeps_name=True),
    **{f"IPvAny{kind.title()}": IpReader(kind) for kind in _IP_KINDS},
    **{f"UUID{version}": UuidReader(version) for version in (1, 3, 4, 5, 6, 7, 8)},
    "ByteSize": ByteSizeReader(),
    "AwareDatetime": DatetimeReader(has_zone=True),
    "NaiveDatetime": DatetimeReader(has_zone=False),
    # The comparison with the present is left out, so that a finding does not depend on the clock.
    **dict.fromkeys(("PastDate", "FutureDate"), DateReader()),
    **dict.fromkeys(("PastDatetime", "FutureDatetime"), DatetimeReader()),
    **dict.fromkeys(("FilePath", "DirectoryPath", "NewPath"), PathReader()),
}

# `zoneinfo.ZoneInfo` is absent, because its names depend on the files of the application's machine.
_READERS: dict[str, ScalarReader] = {
    **{f"pydantic.{name}": reader for name, reader in _PYDANTIC.items()},
    "datetime.date": DateReader(),
    "datetime.datetime": DatetimeReader(),
    "datetime.time": TimeReader(),
    "datetime.timedelta": DurationReader(),
    "decimal.Decimal": DecimalReader(),
    **{
        f"ipaddress.IPv{version}{kind.title()}": IpReader(kind, version)
        for kind in _IP_KINDS
        for version in (4, 6)
    },
    **{
        f"pathlib.{name}": PathReader()
        for name in ("Path", "PurePath", "PosixPath", "PurePosixPath")
    },
    "re.Pattern": PatternReader(),
    "uuid.UUID": UuidReader(),
}


def reader_named(dotted: str) -> ScalarReader | None:
    """Return the reader for a canonical name, such as `pydantic.HttpUrl` or `uuid.UUID`."""
    return _READERS.get(dotted)


def with_constraints(reader: ScalarReader, constraints: Mapping[str, object]) -> ScalarReader:
    """Apply the keyword arguments of `Field` or `UrlConstraints`, ignoring the unknown ones."""
    if isinstance(reader, UrlReader | DecimalReader | ByteSizeReader | DurationReader):
        return reader.constrained(constraints)
    return reader


def for_version_1(reader: ScalarReader) -> ScalarReader | None:
    """Return a reader that refuses only what Pydantic 1 surely does, or None for any scalar."""
    if isinstance(reader, UrlReader):
        return Version1UrlReader(reader.name, reader.schemes)
    if isinstance(reader, IpReader):
        return replace(reader, normalises=False)
    return reader if isinstance(reader, Version1UrlReader) else None
