"""Writes a small Hydra application, for use with the fixtures of `fixture.py`."""

import textwrap

MAIN = '@hydra.main(version_base=None, config_path="conf", config_name="config")'
MODELS = '''
class Net:
    """A small network."""

    def __init__(self, width: int, rate: float = 0.1, name: str = "net", sizes: list[int] = ()): ...
'''


def application(files, source=MODELS, main=f"import hydra\n{MAIN}\ndef main(config): ..."):
    """Return a fixture with `files`, `train.py` and `models.py`. It starts with the primary."""
    files = textwrap.dedent(files).strip("\n")
    first = files if files.startswith("#- ") else f"#- conf/config.yaml\n{files}"
    main, source = textwrap.dedent(main), textwrap.dedent(source)
    return "\n".join((first, "#- pyproject.toml", "#- train.py", main, "#- models.py", source))
