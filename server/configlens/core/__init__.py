"""What every stage shares: text, spans, paths, findings, limits and message helpers."""
