"""The settings of the example's service, which gets them from Compose."""

from pydantic import Field, PostgresDsn
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    """What the API needs to start."""

    model_config = SettingsConfigDict(env_prefix="API_")

    database_url: PostgresDsn
    region: str
    pool: int = Field(10, ge=1, description="How many connections to keep open.")
    debug: bool = False


if __name__ == "__main__":
    print(Settings())
