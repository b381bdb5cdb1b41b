"""The real type of each field for which the official schema allows any string."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from configlens.core.findings import Code
from configlens.frameworks.compose import mounts, ports, scalars
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.syntax.tree import Atom


@dataclass(frozen=True, slots=True)
class FieldType:
    """How Compose reads the text of a field."""

    # A noun for messages: "port".
    name: str
    # Raises `InvalidValueError`, or returns the converted value, what the text means, or None.
    read: Callable[[str], Atom]
    # What `read` returns replaces the text.
    converts: bool = False
    # Compose reads the field in every file. Otherwise it reads only the value that wins the merge.
    is_read_before_merging: bool = False
    # A number is read as its text, as in `ports: [80]`.
    reads_numbers: bool = False
    # The words to complete.
    choices: tuple[str, ...] = ()


def _one_of(name: str, words: str) -> FieldType:
    choices = tuple(words.split())
    return FieldType(name, partial(scalars.check_choice, choices=choices), choices=choices)


def _early(field_type: FieldType) -> FieldType:
    return replace(field_type, is_read_before_merging=True)


def _check_restart(text: str) -> None:
    if not re.fullmatch(r"on-failure:[0-9]+", text):
        scalars.check_choice(text, _RESTART_POLICIES)


def _check_restart_condition(text: str) -> None:
    if text not in _RESTART_POLICIES:
        scalars.check_choice(text, _RESTART_CONDITIONS)


def _check_pull_policy(text: str) -> None:
    if not re.fullmatch(r"if_not_present|refresh|every_(?:[0-9]+[wdhms])+", text):
        scalars.check_choice(text, _PULL_POLICIES, is_refused=True)


def _read_natural(text: str) -> int:
    if (number := scalars.read_integer(text)) < 0:
        raise scalars.InvalidValueError("it cannot be negative", code=Code.CONSTRAINT)
    return number


def _check_swappiness(text: str) -> None:
    """Compose reads this percentage as it reads a byte size."""
    try:
        scalars.read_bytes(text)
    except scalars.InvalidValueError:
        raise scalars.InvalidValueError("write a whole number from 0 to 100") from None


def _check_published(text: str) -> None:
    if text:
        ports.check_unparsed_ports(text)


def _read_target_port(text: str) -> int:
    port = _read_natural(text)
    ports.check_unparsed_ports(text)
    return port


def _check_assignment(text: str) -> None:
    if "=" not in text:
        raise scalars.InvalidValueError("write NAME=value")


def _check_ssh_key(text: str) -> None:
    if "=" not in text and text != "default":
        raise scalars.InvalidValueError("write default, or NAME=path")


def _check_variable(text: str) -> None:
    name = text.partition("=")[0]
    if name != name.rstrip():
        help = "remove the space after the name"
        raise scalars.InvalidValueError(help, len(name.rstrip()), len(name), meant="")
    if "=" not in text and ": " in text:
        help = "in a list, write NAME=value"
        raise scalars.InvalidValueError(
            help, text.index(": "), text.index(": ") + 2, is_refused=False, meant="="
        )


def _refuse_text(text: str) -> None:
    raise scalars.InvalidValueError("Compose takes only an unquoted number here, and no variable")


def _check_not_blank(text: str) -> None:
    if not text:
        raise scalars.InvalidValueError("it cannot be empty", code=Code.CONSTRAINT)


_RESTART_POLICIES = ("no", "always", "on-failure", "unless-stopped")
_PULL_POLICIES = ("always", "never", "missing", "build", "daily", "weekly", "every_12h")
_RESTART_CONDITIONS = ("none", "on-failure", "any")
_INTEGER = FieldType("integer", scalars.read_integer, converts=True)
_NATURAL = FieldType("count", _read_natural, converts=True, reads_numbers=True)
_FLOAT = FieldType("number", scalars.read_float, converts=True)
_BOOLEAN = FieldType("boolean", scalars.read_boolean, converts=True)
_DURATION = FieldType("duration", scalars.describe_duration)
_BYTES = FieldType("byte size", scalars.describe_bytes)
_COMMAND = FieldType("command", scalars.check_command)
_HOST_ADDRESS = FieldType("address", scalars.check_host_address)
_LITERAL_NUMBER = FieldType("number", _refuse_text)
_HOOKS = ("post_start[]", "pre_stop[]", "pre_start[]", "develop.watch[].exec")

_SERVICE_FIELDS: dict[str, FieldType] = {
    **each("cpu_count cpu_period cpu_quota cpu_rt_period cpu_rt_runtime", _early(_INTEGER)),
    **each("cpu_shares oom_score_adj pids_limit", _early(_INTEGER)),
    **each("ulimits.* ulimits.*.hard ulimits.*.soft", _early(_INTEGER)),
    **each("scale healthcheck.retries deploy.replicas", _early(_NATURAL)),
    **each("update_config.parallelism rollback_config.parallelism", _early(_NATURAL), "deploy."),
    **each(
        "restart_policy.max_attempts placement.max_replicas_per_node", _early(_NATURAL), "deploy."
    ),
    "deploy.resources.limits.pids": _INTEGER,
    "deploy.resources.reservations.generic_resources[].discrete_resource_spec.value": _INTEGER,
    **each("cpus cpu_percent", _early(_FLOAT)),
    **each(
        "update_config.max_failure_ratio rollback_config.max_failure_ratio",
        _early(_FLOAT),
        "deploy.",
    ),
    **each("limits.cpus reservations.cpus", _FLOAT, "deploy.resources."),
    **each("init oom_kill_disable privileged read_only stdin_open tty", _early(_BOOLEAN)),
    **each("depends_on.*.required depends_on.*.restart healthcheck.disable", _early(_BOOLEAN)),
    **each("volumes[].read_only volumes[].volume.nocopy", _early(_BOOLEAN)),
    **each("attach env_file[].required volumes[].bind.create_host_path", _BOOLEAN),
    **each("no_cache pull privileged", _BOOLEAN, "build."),
    **{f"{hook}.privileged": _BOOLEAN for hook in _HOOKS},
    "stop_grace_period": _DURATION,
    **each("interval timeout start_period start_interval", _DURATION, "healthcheck."),
    **each("restart_policy.delay restart_policy.window", _DURATION, "deploy."),
    **each("update_config.delay update_config.monitor", _DURATION, "deploy."),
    **each("rollback_config.delay rollback_config.monitor", _DURATION, "deploy."),
    **each("mem_limit mem_reservation memswap_limit shm_size build.shm_size", _BYTES),
    "mem_swappiness": FieldType("integer", _check_swappiness),
    "volumes[].tmpfs.size": _BYTES,
    **each("limits.memory reservations.memory", _BYTES, "deploy.resources."),
    **each("device_read_bps[].rate device_write_bps[].rate", _BYTES, "blkio_config."),
    **each(
        "device_read_iops[].rate device_write_iops[].rate",
        replace(_BYTES, name="rate"),
        "blkio_config.",
    ),
    **each("blkio_config.weight blkio_config.weight_device[].weight", _LITERAL_NUMBER),
    **each("volumes[].tmpfs.mode build.ulimits.*", _LITERAL_NUMBER),
    **each("command entrypoint", _COMMAND),
    **{f"{hook}.command": _COMMAND for hook in _HOOKS},
    "ports[]": _early(FieldType("port", ports.describe_port_mapping, reads_numbers=True)),
    "ports[].target": _early(FieldType("port", _read_target_port, True, reads_numbers=True)),
    "ports[].published": FieldType("port", _check_published, reads_numbers=True),
    "ports[].host_ip": FieldType("address", scalars.check_ip_address),
    "ports[].protocol": _one_of("protocol", " ".join(ports.PROTOCOLS)),
    "ports[].mode": _one_of("mode", "host ingress"),
    "expose[]": FieldType("port", ports.check_unparsed_ports, reads_numbers=True),
    "volumes[]": _early(FieldType("volume", mounts.describe_mount)),
    "volumes[].bind.propagation": _one_of("propagation", " ".join(mounts.PROPAGATIONS)),
    "volumes[].consistency": _one_of("consistency", " ".join(mounts.CONSISTENCIES)),
    "devices[]": _early(FieldType("device", mounts.describe_device)),
    **each("extra_hosts[] build.extra_hosts[]", FieldType("host", scalars.check_extra_host)),
    **each(
        "extra_hosts.* extra_hosts.*[] build.extra_hosts.* build.extra_hosts.*[]", _HOST_ADDRESS
    ),
    **each(
        "secrets[].mode configs[].mode build.secrets[].mode",
        FieldType("file mode", scalars.check_file_mode),
    ),
    **each(
        "gpus[].count deploy.resources.reservations.devices[].count",
        FieldType("count", scalars.check_count),
    ),
    "build.additional_contexts[]": _early(FieldType("context", _check_assignment)),
    "build.ssh[]": _early(FieldType("SSH key", _check_ssh_key)),
    "environment[]": FieldType("variable", _check_variable),
    "develop.watch[].path": FieldType("path", _check_not_blank),
    "restart": FieldType("restart policy", _check_restart, choices=_RESTART_POLICIES),
    "deploy.restart_policy.condition": FieldType(
        "condition", _check_restart_condition, choices=_RESTART_CONDITIONS
    ),
    "pull_policy": FieldType(
        "pull policy", _check_pull_policy, is_read_before_merging=True, choices=_PULL_POLICIES
    ),
    "deploy.mode": _one_of("mode", "replicated global replicated-job global-job"),
    "deploy.endpoint_mode": _one_of("endpoint mode", "vip dnsrr"),
    "deploy.update_config.failure_action": _one_of("action", "continue rollback pause"),
    "deploy.rollback_config.failure_action": _one_of("action", "continue pause"),
}

FIELD_TYPES = PathTable(
    {
        **{f"services.*.{path}": field_type for path, field_type in _SERVICE_FIELDS.items()},
        **each(
            "external internal attachable enable_ipv4 enable_ipv6", _early(_BOOLEAN), "networks.*."
        ),
        **each("volumes.*.external secrets.*.external configs.*.external", _early(_BOOLEAN)),
    }
)
