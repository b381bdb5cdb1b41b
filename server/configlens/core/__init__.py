"""Building blocks for every package: text, spans, paths, findings, limits and messages."""
