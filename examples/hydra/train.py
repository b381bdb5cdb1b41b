"""Trains a small classifier. Try `python train.py experiment=quick`."""

import hydra
from hydra.utils import instantiate
from omegaconf import DictConfig


@hydra.main(version_base="1.3", config_path="conf", config_name="config")
def main(config: DictConfig) -> None:
    model = instantiate(config.model)
    optimizer = instantiate(config.optimizer)
    print(f"{config.run_name}: {model} with {optimizer}, for {config.epochs} epochs")


if __name__ == "__main__":
    main()
