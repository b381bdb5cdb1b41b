"""The configs of the OpenTelemetry Collector and of OpenTelemetry's SDKs."""
