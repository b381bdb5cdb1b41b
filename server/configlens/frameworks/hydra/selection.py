"""Makes the plans of a Hydra file, and finds the composition that a plan stands for."""

import os
from dataclasses import dataclass, replace
from typing import cast

from configlens.core import file_names
from configlens.engine.cache import Cache
from configlens.engine.settings import ConfigPlans, OverrideText, Plan, Settings
from configlens.frameworks.hydra.application import Location
from configlens.frameworks.hydra.compositions import Composition, Compositions
from configlens.frameworks.hydra.config_tree import Config, tree_at
from configlens.frameworks.hydra.location import locate
from configlens.frameworks.hydra.outline import Outline, outline_of
from configlens.frameworks.hydra.supplied_keys import best_for


@dataclass(frozen=True, slots=True)
class Subject:
    """The file that is analysed, as a config of its tree."""

    compositions: Compositions
    config: Config

    def own_composition(self, cache: Cache) -> Composition:
        return best_for(cache, self.compositions, self.config)


def subject_of(cache: Cache, file: str, settings: Settings) -> Subject:
    """Find a file in its tree. One that has no tree, such as an unsaved one, stands alone."""
    text = cache.read(file)
    location = (locate(cache, text, settings) if text else None) or Location(file)
    tree = tree_at(cache, location)
    config = tree.by_file.get(file)
    if config is None:
        outline = outline_of(text) if text else Outline()
        name = file_names.relative(file, location.folder) if location.folder != file else "config"
        new = Config(name.removesuffix(".yaml").replace(os.sep, "/"), outline, file)
        config = cast(Config, tree.memo.setdefault((Config, file, outline), new))
    return Subject(Compositions.of(tree), config)


def plans_for(cache: Cache, file: str, settings: Settings) -> ConfigPlans:
    """Return the project file's environments that hold the file, or else its own composition."""
    subject = subject_of(cache, file, settings)
    compositions = subject.compositions
    listed = [
        replace(plan, layers=(file,), variant=(primary.name,))
        for plan in settings.listed_plans or ()
        if (primary := compositions.tree.by_file.get(plan.layers[0]))
        and subject.config in compositions.compose(primary, plan.settings.overrides or ()).configs
    ]
    if listed:
        return tuple({plan.environment: plan for plan in reversed(listed)}.values())[::-1]
    composition = subject.own_composition(cache)
    name = compositions.name_of(composition)
    return (Plan((file,), name, settings, is_guessed=True, variant=_variant(composition)),)


def plan_named(cache: Cache, plan: Plan, name: str) -> Plan | None:
    """Return the plan for the composition of that name, if it holds the plan's file."""
    subject = subject_of(cache, plan.layers[0], plan.settings)
    usual = composition_of(cache, subject, plan, ()).primary
    composition = subject.compositions.named(name, usual)
    if composition is None or subject.config not in composition.configs:
        return None
    settings = replace(plan.settings, overrides=None)
    variant = _variant(composition)
    return replace(plan, environment=name, settings=settings, is_guessed=False, variant=variant)


def environment_names(cache: Cache, plan: Plan) -> list[str]:
    subject = subject_of(cache, plan.layers[0], plan.settings)
    return list(map(subject.compositions.name_of, subject.compositions.holding(subject.config)))


def composition_of(
    cache: Cache,
    subject: Subject,
    plan: Plan,
    overrides: tuple[OverrideText, ...],
    *,
    is_exact: bool = False,
) -> Composition:
    """Return a plan's composition. With `is_exact`, a primary gets no choice that is guessed."""
    compositions = subject.compositions
    name, *texts = plan.variant or _variant(subject.own_composition(cache))
    primary = compositions.tree.configs.get(name, subject.config)
    is_guess = plan.is_guessed or not plan.variant
    if primary is subject.config and is_guess and (is_exact or overrides):
        texts = []
    chosen = {override.text.partition("=")[0] for override in overrides}
    kept = (text for text in texts if text.partition("=")[0] not in chosen)
    return compositions.compose(primary, (*kept, *overrides))


def _variant(composition: Composition) -> tuple[str, ...]:
    return composition.primary.name, *composition.texts
