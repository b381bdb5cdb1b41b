"""The models and optimizers that the configs name by `_target_`."""

from dataclasses import dataclass


@dataclass
class Perceptron:
    """Fully connected layers, with dropout between them."""

    classes: int
    width: int = 128
    depth: int = 2
    dropout: float = 0.0


@dataclass
class Transformer:
    """Self-attention over the patches of an image."""

    classes: int
    width: int = 256
    heads: int = 4


@dataclass
class Adam:
    """Adapts the step size of each weight."""

    lr: float = 1e-3
    weight_decay: float = 0.0


@dataclass
class SGD:
    """Stochastic gradient descent, with momentum."""

    lr: float
    momentum: float = 0.0
