"""A service that starts from its config. Try `PORT=abc python app.py`."""

import asyncio
import sys
from pathlib import Path

from configlens import Config, ConfigError, ResolvedValue


async def vault(path: str) -> ResolvedValue:
    """Stands in for a call to a secret store."""
    await asyncio.sleep(0)
    return ResolvedValue(f"pretend-secret-for-{path}", sensitive=True)


async def main() -> None:
    config = Config.from_project(
        Path(__file__).with_name("config.yaml"), resolvers={"vault": vault}, preview=False
    )
    await config.resolve_all()
    config.validate()
    server = config.server
    print(
        f"{config.name} would listen on {server.host}:{server.port} with {server.workers} workers"
    )
    print(config.to_dict(redact=True))


if __name__ == "__main__":
    try:
        asyncio.run(main())
    except ConfigError as error:
        sys.exit(str(error))
