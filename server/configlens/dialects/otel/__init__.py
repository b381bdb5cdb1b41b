"""OpenTelemetry's `${env:PORT:-80}`, as its SDKs read it and as its collector does."""
