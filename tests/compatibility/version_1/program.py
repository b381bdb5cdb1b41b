"""An application that uses every public name. It runs in the project folder and prints JSON."""

import asyncio
import json
import os
from dataclasses import dataclass

import configlens
from configlens import Config, ConfigError, ResolvedValue, Resolver


class Vault(Resolver):
    async def resolve(self, key, /, *args, **kwargs):
        return ResolvedValue(f"from {key}", sensitive=True)


@dataclass
class Job:
    name: str
    retries: int = 1


def failure(action):
    try:
        action()
    except ConfigError as error:
        return {
            "classes": [each for each in configlens.__all__ if is_instance(error, each)],
            "code": error.code,
            "path": error.path,
            "location": error.location and os.path.basename(error.location),
            "expected": error.expected,
            "got": error.got,
            "resolved_from": error.resolved_from,
            "errors": len(error.errors),
        }
    return None


def is_instance(error, name):
    return name.endswith("Error") and isinstance(error, getattr(configlens, name))


region = {"RELEASED_REGION": "eu"}
dev = Config.from_project("config/base.yaml", "dev", env=region, resolvers={"vault": Vault()})
asyncio.run(dev.resolve_all())
dev.validate()
prod = Config.from_project("config/base.yaml", environment="prod")
layered = Config.load(
    "config/base.yaml",
    "config/prod.yaml",
    schema="config/schema.yaml",
    profile="arkenv",
    mode="enabled",
    dialect="holoconf",
    env={"DB_PORT": "1"},
    env_files=[".env"],
    resolvers={"ssm": lambda key: f"host for {key}"},
)
hydra = Config.load("conf/config.yaml", env={})
variables = configlens.load_env({"DB_PORT": int, "HOSTS": list[str]}, defaults={"ABSENT": 7})
results = {
    "dev": dev.to_dict(),
    "redacted": dev.to_dict(redact=True),
    "reads": [dev.database.port, dev["hosts"], dev.get("database.pool"), dev.get("nope", 0)],
    "keys": list(dev.database),
    "stub": prod.database.host,
    "layered": [layered.database.url, "debug" in layered],
    "hydra": [hydra.port, hydra.fast, hydra.get("defaults")],
    "shell": Config.load("compose.yaml", env={}).get("services.api.volumes"),
    "variables": [variables[name] for name in ("DB_PORT", "HOSTS", "ABSENT", "DATA")],
    "input": configlens.validate_input({"name": "a", "retries": "2"}, Job)[0],
    "signature": configlens.validate_input({"n": "2"}, "{n :int}", profile="ptc")[0],
    "output": configlens.validate_output({"n": 2}, "{n :int}"),
    "failures": [
        failure(lambda: prod.database.port),
        failure(lambda: prod.region),
        failure(lambda: dev.nope),
        failure(lambda: hydra.size),
        failure(lambda: Config.load("jobs/bad.json", schema="job.sig")),
        failure(lambda: configlens.validate_output({"n": 2.0}, "{n :int}")),
    ],
}
print(json.dumps(results))
