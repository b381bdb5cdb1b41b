"""`make fuzz`: coverage-guided fuzzing of every parser, and of all that reads their results."""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["configlens"]):
    from tests.robustness.invariants import FILES, SEEDS, exercise

from tests.robustness.mutation import SCRAPS

FOLDER = Path(__file__).parents[2] / "build/fuzz"


def one_input(data):
    if len(data) >= 2:
        exercise(FILES[data[0] % len(FILES)], data[2:].decode("utf-8", "replace"), data[1])


def main(seconds):
    (FOLDER / "corpus").mkdir(parents=True, exist_ok=True)
    for number, name in enumerate(FILES):
        (FOLDER / f"corpus/seed{number}").write_bytes(bytes([number, 9]) + SEEDS[name].encode())
    words = ("".join(f"\\x{byte:02x}" for byte in scrap.encode()) for scrap in SCRAPS)
    (FOLDER / "words").write_text("".join(f'"{word}"\n' for word in words))
    flags = [f"-max_total_time={seconds}", "-max_len=400", "-timeout=5", f"-dict={FOLDER}/words"]
    flags += [f"-artifact_prefix={FOLDER}/", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(FOLDER / "corpus"), *flags], one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main(int(sys.argv[1]))
