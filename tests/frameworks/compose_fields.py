"""The values from which Compose projects are generated.

A path is dotted, and `[]` after a key stands for a list with one item.
"""

from typing import Any, NamedTuple


class Values(NamedTuple):
    good: tuple[Any, ...]
    bad: tuple[Any, ...] = ()


INTEGER = Values((1, 2, 50, "3"), ("many", "1.5", "2 ", "1k"))
BOOLEAN = Values((True, False, "true", "False", "yes", "off"), ("maybe", "1", "ture"))
FLOAT = Values((0.5, 1, "0.25", "1e-1"), ("half", "0,5", "1.2.3"))
DURATION = Values(("10s", "1m30s", "1.5h", "250ms", "20us", "1d", "0s"), ("10", "5 s", "1min", "s"))
BYTES = Values(
    ("512m", "1g", "1.5GB", "64MiB", "300 kb", "2048", 1048576), ("lots", "12x", "1gg", "m")
)
COMMAND = Values(
    ("serve --port 80", "sh -c 'echo $$HOME'", 'echo "a b" c\\ d', ["run", "a b"], ["$$X"], []),
    ("echo 'open", 'echo "open'),
)
PORT = Values(
    (
        *(80, "80", "8080:80", "8080:80/tcp", "8080:80/udp", "9090:80", "127.0.0.1:8080:80"),
        *("127.0.0.1::81", "3000-3002", "4000-4001:5000-5001", "6000-6005:82", "[::1]:6001:6001"),
        {"target": 80, "published": "8080"},
        {"target": 80, "published": 8080, "mode": "host"},
        {"target": 80, "published": "8080", "protocol": "udp", "host_ip": "127.0.0.1"},
    ),
    (
        *("80a", "80a:80", "8080:http", "70000:80", "80:70000", "80/xyz", "9-1", "1-3:1-2", "80:"),
        *("localhost:80:80", "1.2.3:80:80", {"published": "80"}, {"target": "web"}),
        {"target": 80, "host_ip": "localhost"},
    ),
)
VOLUME = Values(
    (
        *("/anonymous", "data:/data", "cache:/data:ro", "./src:/src", "../up:/src:ro,z", ".:/app"),
        *("/etc/app:/etc/app:rw", "data:/cache:nocopy", "./a/../b/:/app/"),
        {"type": "bind", "source": "./long", "target": "/src", "read_only": True},
        {"type": "bind", "source": "bare", "target": "/bare", "bind": {"create_host_path": False}},
        {"type": "volume", "source": "data", "target": "/data", "volume": {"nocopy": True}},
        {"type": "volume", "source": "cache", "target": "/cache", "volume": {"labels": ["a=1"]}},
        {"type": "tmpfs", "target": "/scratch", "tmpfs": {"size": "10m"}},
    ),
    (
        *("./a::/b", "./a:/b:ro:more", ":/data", {"type": "bind", "source": "./a"}),
        *({"type": "folder", "target": "/b"}, {"source": "data", "target": "/b"}),
        {"type": "tmpfs", "target": "/b", "tmpfs": {"size": "big"}},
    ),
)
DEVICE = Values(
    (
        *("/dev/snd", "/dev/ttyS0:/dev/tty0", "/dev/ttyS1:/dev/tty0:rw", "vendor.com/gpu=all"),
        {"source": "/dev/ttyS2", "target": "/dev/tty0", "permissions": "r"},
    ),
    ("/dev/a:/dev/b:rw:more", {"target": "/dev/a"}),
)
HOST = Values(
    ("db:10.0.0.1", "db=10.0.0.1", "db=10.0.0.2", "six:::1", "six=[::2]", "host:host-gateway"),
    ("no-address", "=10.0.0.1"),
)


def _all(values: Values, paths: str) -> dict[str, Values]:
    return dict.fromkeys(paths.split(), values)


TYPED = {
    **_all(INTEGER, "cpu_count cpu_shares cpu_period cpu_quota oom_score_adj healthcheck.retries"),
    **_all(INTEGER, "ulimits.nproc deploy.update_config.parallelism"),
    **_all(INTEGER, "deploy.restart_policy.max_attempts deploy.placement.max_replicas_per_node"),
    **_all(BOOLEAN, "init privileged read_only stdin_open tty oom_kill_disable attach"),
    **_all(BOOLEAN, "healthcheck.disable build.no_cache build.pull"),
    **_all(
        FLOAT, "deploy.update_config.max_failure_ratio deploy.rollback_config.max_failure_ratio"
    ),
    **_all(DURATION, "stop_grace_period healthcheck.interval healthcheck.timeout"),
    **_all(DURATION, "healthcheck.start_period healthcheck.start_interval"),
    **_all(DURATION, "deploy.restart_policy.delay deploy.update_config.monitor"),
    **_all(BYTES, "shm_size memswap_limit build.shm_size"),
    **_all(COMMAND, "command entrypoint"),
    **_all(HOST, "extra_hosts[] build.extra_hosts[]"),
    "ports[]": PORT,
    "volumes[]": VOLUME,
    "devices[]": DEVICE,
    "mem_swappiness": Values((0, 60, "60"), ("many",)),
    "cgroup": Values(("host", "private"), ("shared",)),
    "pull_policy": Values(("always", "never", "missing", "daily", "every_12h"), ("sometimes",)),
    "restart": Values(("no", "always", "on-failure:3", "unless-stopped", "alwys")),
    "deploy.update_config.order": Values(("start-first", "stop-first"), ("first",)),
    "gpus": Values(("all",), ("some",)),
    "healthcheck.test": Values(
        ("curl -f localhost", ["CMD", "true"], ["CMD-SHELL", "test $$A"], ["NONE"]), (["curl"],)
    ),
    "ulimits.nofile": Values(
        (1024, {"soft": 10, "hard": 20}, {"soft": 5, "hard": 9}), ({"soft": 1},)
    ),
    "logging": Values(
        (
            {"driver": "json-file", "options": {"max-size": "1m"}},
            {"driver": "json-file", "options": {"max-file": 3}},
            {"driver": "syslog", "options": {"tag": "app"}},
            {"options": {"mode": "blocking"}},
        )
    ),
    "user": Values(("app", "1000:1000")),
    "build.context": Values((".", "./app", "../shared", "/srv/app")),
    "build.dockerfile": Values(("Dockerfile.dev", "docker/Dockerfile")),
    "build.additional_contexts": Values(
        ({"assets": "./assets"}, ["assets=../other"], {"base": "docker-image://alpine"})
    ),
    "build.ssh": Values(({"default": None}, {"deploy": "./keys/id"}, ["deploy=../id"])),
    "develop.watch[]": Values(
        (
            {"path": "./src", "action": "sync", "target": "/src"},
            {"path": "lock", "action": "rebuild"},
        ),
        ({"path": "./src", "action": "copy", "target": "/src"},),
    ),
}

# Compose wants these limits to agree with their twins, so a project uses one of the two tables.
SERVICE_LIMITS = {
    **_all(INTEGER, "scale pids_limit"),
    **_all(BYTES, "mem_limit mem_reservation"),
    "cpus": FLOAT,
}
DEPLOY_LIMITS = {
    **_all(INTEGER, "deploy.replicas deploy.resources.limits.pids"),
    **_all(BYTES, "deploy.resources.limits.memory deploy.resources.reservations.memory"),
    "deploy.resources.limits.cpus": FLOAT,
}

# These are written as a mapping, or as a list of `name=value`.
PAIRS = (
    *("environment", "labels", "annotations", "sysctls"),
    *("build.args", "build.labels", "deploy.labels"),
)
PAIR_VALUES = ("one", "two words", "a=b", "", "$$cost", "é", 8080, 1.5, True, "007", "no")

# The entries of a list overlap, so that merging has repeats to remove.
LISTS: dict[str, tuple[Any, ...]] = {
    "cap_add": ("NET_ADMIN", "SYS_TIME", "CHOWN"),
    "cap_drop": ("ALL", "MKNOD"),
    "dns": ("10.0.0.53", "10.0.0.54"),
    "dns_opt": ("use-vc", "ndots:2"),
    "dns_search": ("a.example", "b.example"),
    "expose": (3000, "3000", "8000-8002", "53/udp"),
    "profiles": ("debug", "tools"),
    "tmpfs": ("/run", "/tmp:size=1m", "/tmp:size=2m"),
    "build.tags": ("app:1", "app:2"),
    "build.cache_from": ("app:1", "app:2"),
    "build.secrets": ("token", "certificate"),
    "deploy.placement.constraints": ("node.role==manager", "node.labels.a==b"),
    "secrets": ("token", "certificate", {"source": "certificate", "target": "/run/secrets/token"}),
    "configs": ("site", "banner", {"source": "banner", "target": "/site"}, {"source": "site"}),
}
STRING_OR_LIST = ("dns", "dns_search", "tmpfs")

# A later file may add to a declaration with any other form of the same name.
DECLARATIONS: dict[str, dict[str, tuple[Any, ...]]] = {
    "volumes": {
        "data": (None, {}, {"labels": {"a": "1"}}, {"labels": ["a=2", "b=3"]}, {"name": "shared"}),
        "cache": (None, {"driver": "local", "driver_opts": {"o": "bind", "device": "./cache"}}),
    },
    "networks": {
        "front": (None, {"labels": {"a": "1"}}, {"labels": ["a=2"]}, {"internal": True}),
        "back": (
            {"ipam": {"config": [{"subnet": "10.1.0.0/24"}]}},
            {"ipam": {"config": [{"subnet": "10.1.0.0/24", "gateway": "10.1.0.1"}]}},
            {"ipam": {"config": [{"subnet": "10.2.0.0/24"}], "options": {"a": "b"}}},
        ),
        "edge.net": ({"external": True}, {"external": True, "name": "edge"}),
    },
    "secrets": {
        "token": ({"environment": "SHARED"},),
        "certificate": ({"file": "./cert.pem"}, {"file": "../cert.pem"}),
    },
    "configs": {
        "site": ({"file": "site.conf"}, {"file": "./conf/site.conf"}),
        "banner": ({"content": "Hello ${SHARED:-you}, $$5\n"},),
    },
    "models": {"chat": ({"model": "ai/small"}, {"model": "ai/large", "context_size": 1024})},
}


def put(service: dict[str, Any], path: str, value: Any) -> None:
    """Set the value at a path, or append it if the path ends in `[]`."""
    *parents, key = path.split(".")
    for parent in parents:
        service = service.setdefault(parent, {})
    if key.endswith("[]"):
        service.setdefault(key[:-2], []).append(value)
    else:
        service[key] = value
