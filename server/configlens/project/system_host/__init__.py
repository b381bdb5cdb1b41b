"""The host that reaches the real disk and network."""
