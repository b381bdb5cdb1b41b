"""The shop's settings, which come from `.env` and from the environment."""

from datetime import timedelta
from typing import Literal

from pydantic import BaseModel, Field, HttpUrl, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Database(BaseModel):
    host: str
    port: int = Field(5432, ge=1, le=65535)
    password: SecretStr


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_file=".env", env_nested_delimiter="__", extra="ignore")

    environment: Literal["local", "staging", "production"] = "local"
    debug: bool = False
    workers: int = Field(4, ge=1)
    """How many processes serve requests."""

    allowed_hosts: list[str] = ["localhost"]
    session_lifetime: timedelta = timedelta(hours=1)
    sentry_dsn: HttpUrl | None = None
    database: Database
