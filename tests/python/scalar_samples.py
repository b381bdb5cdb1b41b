"""Realistic valid and invalid texts for each scalar type, by the type's canonical name."""

Samples = tuple[list[str], list[str]]


def _urls(*valid: str, invalid: tuple[str, ...] = ()) -> Samples:
    scheme = valid[0].partition(":")[0]
    mistakes = [
        "",
        "db.example.com/app",
        "gopher://example.com",
        f"{scheme}//example.com",
        f"{scheme}://example.com:port",
        f"{scheme}://example.com:70000",
        f"{scheme}://user:pa#ss@example.com",
        f"{scheme}://my host/app",
        f"{scheme}://user@:80/app",
    ]
    return list(valid), [*mistakes, *invalid]


def _uuids(version: int) -> Samples:
    text = f"c232ab00-9414-{version}1ec-b3c8-9f6bdeced846"
    valid = [text, text.upper(), text.replace("-", ""), f"{{{text}}}", f"urn:uuid:{text}"]
    return valid, ["", "changeme", text[:-1], f"{text} ", text.replace("c", "g")]


def _versioned_uuids(version: int) -> Samples:
    valid, invalid = _uuids(version)
    return valid, [*invalid, "c232ab00-9414-21ec-b3c8-9f6bdeced846"]


_HTTP = _urls(
    "https://example.com",
    "http://localhost:8000/api/v1/?q=a b#top",
    "HTTPS://User:word@Example.COM:443/a/../b",
    "http://[::1]:8080",
    "http://192.0.2.1/health",
    "https://bücher.example/ü",
    invalid=("localhost:8000", "http://", "http://192.0.2.300"),
)
_WEBSOCKET = _urls("ws://localhost:8080/socket", "wss://example.com")
_EMAILS = (
    [
        "ada@example.com",
        "Ada.L+news@Mail.Example.ORG",
        "Ada Lovelace <ada@example.com>",
        '"Ada L." <ada@example.com>',
        "jürgen@bücher.de",
    ],
    ["", "ada", "ada@localhost", "ada@app.local", "a@example.com,b@example.com", "a b@example.com"],
)
_DATES = (
    ["2024-02-29", "1999-12-31", "2024-01-31T00:00:00", "1704067200"],
    ["", "2023-02-29", "31/01/2024", "2024-1-5", "20240131", "2024-01-31T09:30:00", "today"],
)
_AWARE = ["2024-01-31T09:30:00Z", "2024-01-31 09:30:15.25+05:30", "1704067200", "1704067200123.5"]
_NAIVE = ["2024-01-31T09:30:00", "2024-02-29 23:59", "2024-01-31"]
_NOT_DATETIMES = ["", "now", "2024-13-01T00:00", "2024-01-31T24:00", "2024-01-31 09:30 UTC"]
_DATETIMES = (_AWARE + _NAIVE, _NOT_DATETIMES)
_PATHS: Samples = (["/var/log/app.log", "./data/", "~/cache", "a//b/../c", "C:\\data", ""], [])
_NOT_IPS = ["", "localhost", "192.0.2", "192.0.2.256", "192.0.2.1:80", "[::1]", "192.0.2.0/33"]
_IPS = {
    "Address": (["192.0.2.1", "0.0.0.0"], ["::1", "2001:DB8:0::1", "fe80::1%eth0"], ["::1/64"]),
    "Interface": (["192.0.2.1/24", "192.0.2.1"], ["2001:db8::1/64", "::1"], ["::1/129"]),
    "Network": (
        ["10.0.0.0/8", "192.0.2.0/255.255.255.0", "192.0.2.1"],
        ["2001:db8::/32", "::/0"],
        ["10.0.0.1/8", "2001:db8::1/32"],
    ),
}

SAMPLES: dict[str, Samples] = {
    "pydantic.AnyUrl": (
        [*_HTTP[0], "s3://bucket/key", "sqlite:///./app.db", "mailto:ada@example.com", "db:5432"],
        ["", "example.com", "/api", "http://", "s3://bucket:key", "://example.com"],
    ),
    "pydantic.AnyHttpUrl": _HTTP,
    "pydantic.HttpUrl": _HTTP,
    "pydantic.AnyWebsocketUrl": _WEBSOCKET,
    "pydantic.WebsocketUrl": _WEBSOCKET,
    "pydantic.FileUrl": _urls("file:///etc/app.conf", "file://localhost/data", "file:///C:/data"),
    "pydantic.FtpUrl": _urls("ftp://example.com/pub", "ftp://user:word@example.com:21"),
    "pydantic.AmqpDsn": _urls("amqp://guest:guest@rabbit:5672/%2F", "amqps://broker", "amqp://"),
    "pydantic.ClickHouseDsn": _urls("clickhouse://db/app", "clickhouse+native://u:p@db:9440"),
    "pydantic.CockroachDsn": _urls("cockroachdb://root@db:26257/app", "cockroachdb+asyncpg://db"),
    "pydantic.KafkaDsn": _urls(
        "kafka://broker:9093", "kafka://", invalid=("broker:9092", "kafka://a:9092,b:9092")
    ),
    "pydantic.MariaDBDsn": _urls("mariadb://u:p@db/app", "mariadb+pymysql://db:3307/app"),
    "pydantic.MongoDsn": _urls(
        "mongodb://db",
        "mongodb://u:p@a:27017,b:27018,c/app?replicaSet=rs0",
        "mongodb+srv://u:p@cluster.example.com/app",
    ),
    "pydantic.MySQLDsn": _urls("mysql://u:p@db/app", "mysql+pymysql://db:3307/app?charset=utf8"),
    "pydantic.NatsDsn": _urls("nats://a:4222,b:4223", "tls://u:p@bus", "ws://a:80,b/x", "nats://"),
    "pydantic.PostgresDsn": _urls(
        "postgresql://user:word@db:5432/app",
        "postgres://localhost",
        "postgresql+psycopg://u:p%40ss@a:5432,b:5433/app?sslmode=require",
        "postgresql+asyncpg://u:p@ss@[::1]/app",
        invalid=("postgresql:///app", "postgres://a,,b/app", "jdbc:postgresql://db/app"),
    ),
    "pydantic.RedisDsn": _urls("redis://cache", "rediss://:word@cache:6380/1", "redis://"),
    "pydantic.SnowflakeDsn": _urls("snowflake://u:p@org-account/db/public?warehouse=small"),
    "pydantic.EmailStr": _EMAILS,
    "pydantic.NameEmail": _EMAILS,
    **{
        f"pydantic.IPvAny{kind}": (four + six, _NOT_IPS + invalid)
        for kind, (four, six, invalid) in _IPS.items()
    },
    **{
        f"ipaddress.IPv4{kind}": (four, _NOT_IPS + invalid + six)
        for kind, (four, six, invalid) in _IPS.items()
    },
    **{
        f"ipaddress.IPv6{kind}": (six, _NOT_IPS + invalid + four)
        for kind, (four, six, invalid) in _IPS.items()
    },
    "uuid.UUID": _uuids(4),
    **{f"pydantic.UUID{version}": _versioned_uuids(version) for version in (1, 3, 4, 5, 6, 7, 8)},
    "pydantic.ByteSize": (
        ["1024", "10MB", "1.5 GiB", "512kb", "100Mbit", "1_000"],
        ["", "-1", "large", "10 megabytes", "512Mi", "MB"],
    ),
    "pydantic.AwareDatetime": (_AWARE, _NOT_DATETIMES + _NAIVE),
    "pydantic.NaiveDatetime": (_NAIVE, _NOT_DATETIMES + _AWARE),
    "pydantic.PastDate": _DATES,
    "pydantic.FutureDate": (["2999-12-31", "2996-02-29T00:00:00"], _DATES[1]),
    "pydantic.PastDatetime": _DATETIMES,
    "pydantic.FutureDatetime": (["2999-01-31T09:30:00Z", "2999-01-31 09:30"], _NOT_DATETIMES),
    # Pydantic itself accepts these paths only if the file system agrees.
    "pydantic.FilePath": _PATHS,
    "pydantic.DirectoryPath": _PATHS,
    "pydantic.NewPath": _PATHS,
    "datetime.date": _DATES,
    "datetime.datetime": _DATETIMES,
    "datetime.time": (
        ["09:30", "23:59:59", "09:30:00.5", "09:30:00Z", "09:30-0800"],
        ["", "9:30", "24:00", "09:60", "9am", "3600"],
    ),
    "datetime.timedelta": (
        [
            "PT30S",
            "P1DT12H",
            "-P1Y2M3W",
            "PT1.5H",
            "P0.25D",
            "00:00:30",
            "36:00",
            "2 days",
            "7d",
            "1 day, 1:30:00.5",
        ],
        ["", "30", "30s", "5m", "1h30m", "P30S", "PT1D", "pt30s", "00:90:00", "1 week"],
    ),
    "decimal.Decimal": (
        ["19.99", "0", "-0.50", "1e3", "1_000", " 2.5 ", "100", "0.001"],
        ["", "1,5", "$5", "5%", "NaN", "inf", "1.2.3"],
    ),
    "pathlib.Path": _PATHS,
    "pathlib.PurePath": _PATHS,
    "pathlib.PosixPath": _PATHS,
    "pathlib.PurePosixPath": _PATHS,
    "re.Pattern": (
        [r"^https://.*\.example\.com$", r"(?i)[a-f]{2,4}|\d+", r"(?P<id>\w+)/(?P=id)", ""],
        ["*.example.com", "(a|b", "[a-z", "a)", "a\\", "[z-a]", "(?<id>a)"],
    ),
}
