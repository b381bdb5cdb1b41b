"""Mistakes that make Compose refuse a project, other than a bad value in a typed field.

Each is a part of a Compose file. It adds the service `extra`, and what that needs.
"""

from typing import Any

from tests.frameworks.compose_yaml import Alias


def _extra(**settings: Any) -> dict[str, Any]:
    return {"services": {"extra": {"image": "busybox", **settings}}}


def _pair(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    return {"services": {"extra": {"image": "a", **first}, "peer": {"image": "b", **second}}}


def _resources(**resources: Any) -> dict[str, Any]:
    return {"resources": resources}


_BOTH_COUNTS = {"capabilities": ["gpu"], "count": 1, "device_ids": ["0"]}

MISTAKES: dict[str, dict[str, Any]] = {
    "undeclared dependency": _extra(depends_on=["absent"]),
    "undeclared optional dependency": _extra(
        depends_on={"absent": {"condition": "service_started", "required": False}}
    ),
    "undeclared link": _extra(links=["absent:alias"]),
    "undeclared volumes_from": _extra(volumes_from=["absent:ro"]),
    **{
        f"undeclared service in {key}": _extra(**{key: "service:absent"})
        for key in ("network_mode", "ipc", "pid")
    },
    **{
        f"undeclared name in {key}": _extra(**{key: ["absent"]})
        for key in ("networks", "secrets", "configs", "models")
    },
    "undeclared volume": _extra(volumes=["absent:/data"]),
    "undeclared volume by default": _extra(volumes=["${UNSET:-absent}:/data"]),
    "undeclared long volume": _extra(volumes=[{"type": "volume", "source": "no", "target": "/a"}]),
    "undeclared build secret": _extra(build={"context": ".", "secrets": ["absent"]}),
    "undeclared base": _extra(extends="absent"),
    "undeclared context": _extra(build={"additional_contexts": {"a": "service:absent"}}),
    "context without build": _pair({"build": {"additional_contexts": ["a=service:peer"]}}, {}),
    "depends on itself": _extra(depends_on=["extra"]),
    "dependency cycle": _pair({"depends_on": ["peer"]}, {"depends_on": ["extra"]}),
    "implied dependency cycle": _pair({"links": ["peer"]}, {"network_mode": "service:extra"}),
    "extends itself": _extra(extends={"service": "extra"}),
    "extends cycle": _pair({"extends": "peer"}, {"extends": {"service": "extra"}}),
    "missing env_file": _extra(env_file="absent.env"),
    "missing required env_file": _extra(env_file=[{"path": "absent.env", "required": True}]),
    "missing label_file": _extra(label_file=["absent.labels"]),
    "missing extends file": _extra(extends={"file": "absent.yaml", "service": "base"}),
    "missing include": {"include": ["absent.yaml"]},
    "near miss in a service": _extra(enviroment={"A": "1"}),
    "near miss for a list": _extra(port=["80"]),
    "near miss in healthcheck": _extra(healthcheck={"intervall": "1s"}),
    "near miss in build": _extra(build={"contxt": "."}),
    "near miss in a port": _extra(ports=[{"target": 80, "publised": "80"}]),
    "near miss in a network": {"networks": {"extra": {"drivr": "bridge"}}},
    "near miss at the top": {"volume": {"extra": None}},
    "no image or build": {"services": {"extra": {"command": "true"}}},
    "two dockerfiles": _extra(build={"dockerfile": "a", "dockerfile_inline": "FROM a"}),
    "platform not built": _extra(platform="linux/arm64", build={"platforms": ["linux/amd64"]}),
    "network_mode and networks": _extra(network_mode="host", networks=["default"]),
    "scale and replicas": _extra(scale=2, deploy={"replicas": 3}),
    "negative scale": _extra(scale=-1),
    "negative replicas": _extra(deploy={"replicas": -1}),
    "two cpu limits": _extra(cpus=1, deploy=_resources(limits={"cpus": "2"})),
    "two memory limits": _extra(mem_limit="1g", deploy=_resources(limits={"memory": "2g"})),
    "half of the limits": _extra(mem_limit="1g", deploy=_resources(limits={"cpus": "2"})),
    "two reservations": _extra(
        mem_reservation="1g", deploy=_resources(reservations={"memory": "2g"})
    ),
    "two pids limits": _extra(pids_limit=5, deploy=_resources(limits={"pids": 6})),
    "scaled container_name": _extra(container_name="one", scale=2),
    "replicated container_name": _extra(container_name="one", deploy={"replicas": 2}),
    "shared container_name": _pair({"container_name": "one"}, {"container_name": "one"}),
    "watch without target": _extra(develop={"watch": [{"path": ".", "action": "sync"}]}),
    "blank watch path": _extra(develop={"watch": [{"path": "", "action": "rebuild"}]}),
    "target mounted twice": _extra(tmpfs=["/data"], volumes=["./a:/data"]),
    "tmpfs mounted twice": _extra(tmpfs=["/data", "/data:size=1m"]),
    "count and device_ids": _extra(deploy=_resources(reservations={"devices": [_BOTH_COUNTS]})),
    "count and device_ids in gpus": _extra(gpus=[_BOTH_COUNTS]),
    "external volume with driver": {"volumes": {"extra": {"external": True, "driver": "local"}}},
    "secret without source": {"secrets": {"extra": {"name": "a"}}},
    "secret that is not external": {"secrets": {"extra": {"external": False}}},
    "secret with two sources": {"secrets": {"extra": {"file": "a", "environment": "SHARED"}}},
    "config without source": {"configs": {"extra": {"name": "a"}}},
    "config with two sources": {"configs": {"extra": {"file": "a", "content": "b"}}},
    "bad condition": _pair({"depends_on": {"peer": {"condition": "healthy"}}}, {}),
    "no condition": _pair({"depends_on": {"peer": {"restart": True}}}, {}),
    "bad boolean in a network": {"networks": {"extra": {"internal": "${UNSET:-maybe}"}}},
    "bad service name": {"services": {"extra one": {"image": "a"}}},
    "bad volume name": {"volumes": {"extra/one": None}},
    "string for a list": _extra(ports="80:80"),
    "list for a string": _extra(user=["app"]),
    "number for a string": _extra(working_dir=5),
    "nested environment": _extra(environment={"A": {"b": "c"}}),
    "repeated entry": _extra(security_opt=["label:disable", "label:disable"]),
    "required variable": _extra(user="${UNSET:?set it}"),
    "open placeholder": _extra(user="${SHARED"),
    "undefined alias": _extra(labels=Alias("absent")),
}
