"""The regimes that are installed: those of the package, and those in the folder EMF_REGIMES_DIR."""

import os
from functools import cache
from pathlib import Path

from languages import gettext
from limits.law.loader import SHIPPED, RegimeError, load_regime
from limits.law.regime import Regime
from limits.notation.numbers import quoted

DEFAULT_REGIME = "eu-2013-35"
PUBLIC_REGIME = "eu-1999-519"  # workers at particular risk are compared with it under every regime
_FIRST = (DEFAULT_REGIME, "gb-cemfaw-2016", PUBLIC_REGIME)


class UnknownRegimeError(LookupError):
    pass


@cache
def _files() -> dict[str, Path]:
    files = {path.stem: path for path in SHIPPED.glob("*.toml")}
    if folder := os.environ.get("EMF_REGIMES_DIR"):
        if not Path(folder).is_dir():
            raise RegimeError(f"EMF_REGIMES_DIR: {folder} is not a folder")
        for path in Path(folder).glob("*.toml"):
            if path.stem in files:
                raise RegimeError(f"{path.name}: a regime of the package already has this id")
            files[path.stem] = path
    return {name: files[name] for name in (*_FIRST, *sorted(files))}


@cache
def get_regime(regime_id: str) -> Regime:
    if regime_id not in _files():
        cause = gettext("{text} is not a known regime. Use one of {choices}.")
        raise UnknownRegimeError(cause.format(text=quoted(regime_id), choices=", ".join(_files())))
    return load_regime(_files()[regime_id])


def all_regimes() -> list[Regime]:
    return [get_regime(regime_id) for regime_id in _files()]
