"""Composes configs with real Hydra, for `hydra_oracle.py`.

Hydra needs an older OmegaConf than the other tests do, so this runs in an interpreter of its own.
Each line of input is a request, and each line of output is its answer.
"""

import json
import os
import sys
import warnings
from pathlib import PurePath
from unittest import mock

from hydra import compose, initialize_config_dir
from hydra._internal import config_loader_impl
from hydra._internal.defaults_list import create_defaults_list
from omegaconf import DictConfig, ListConfig, OmegaConf

UNRESOLVED = "<unresolved>"


def plain(node, resolved, depth=0):
    """Resolve each value by itself, and add each interpolation that has a value to `resolved`."""
    if isinstance(node, PurePath):
        return str(node)
    if not isinstance(node, DictConfig | ListConfig):
        return node
    values = {}
    for key in node.keys() if isinstance(node, DictConfig) else range(len(node)):
        try:
            if depth > 30:
                raise RecursionError
            values[str(key)] = value = plain(node[key], resolved, depth + 1)
        except RecursionError:
            if depth:
                raise
            values[str(key)] = UNRESOLVED
        except Exception:
            values[str(key)] = UNRESOLVED
        else:
            if OmegaConf.is_interpolation(node, key) and value != UNRESOLVED:
                resolved.add((str(key), node._get_node(key)._value()))
    return values if isinstance(node, DictConfig) else list(values.values())


def answer(folder, primary, overrides, version_base):
    defaults = None

    def keeping_the_list(**arguments):
        nonlocal defaults
        defaults = create_defaults_list(**arguments)
        return defaults

    spy = mock.patch.object(config_loader_impl, "create_defaults_list", keeping_the_list)
    with initialize_config_dir(folder, version_base=version_base), spy:
        config = compose(primary, overrides, return_hydra_config=True)
    # The time differs from run to run, and the other resolver needs a running job.
    for name in ("now", "hydra"):
        OmegaConf.clear_resolver(name)
    OmegaConf.set_struct(config, False)
    del config["hydra"]
    resolved = set()
    return {
        "values": plain(config, resolved),
        "resolved": sorted(resolved),
        "configs": [entry.config_path for entry in defaults.defaults],
        "groups": list(defaults.overrides.known_choices),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    os.environ.clear()
    for line in sys.stdin:
        try:
            output = answer(**json.loads(line))
        except Exception as error:
            output = {"error": f"{type(error).__name__}: {' '.join(str(error).split())}"}
        print(json.dumps(output, default=repr), flush=True)
