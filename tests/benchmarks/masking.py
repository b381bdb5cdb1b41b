"""Times the masking of secrets. Ten times the text should take about ten times as long."""

from collections.abc import Iterator
from statistics import median

from configlens.core.redaction import mask_secrets
from tests.benchmarks.measuring import timed
from tests.support.secret_samples import SECRETS

PIECES = {
    "prose": "The service reads its settings at start, and keeps the key ones in memory.\n",
    "mixed secrets": "".join(f"{name}={value}\n" for name, value in SECRETS.items()),
    **{f"repeats of `{piece}`": piece for piece in ("://", "x://a:b@", "curl ", "key=1&")},
}


def figures(_folder: object, _command: object, scale: int) -> Iterator[tuple[str, str]]:
    for label, piece in PIECES.items():
        mask_secrets(piece)
        yield f"Masking 100 kB of {label}", f"{_milliseconds(piece, 100_000 * scale):,.0f} ms"


def _milliseconds(piece: str, size: int) -> float:
    text = piece * (size // len(piece) + 1)
    # Each run has its own length, so that no cache can answer.
    return median(timed(mask_secrets, text[: size - run]) for run in range(3))
