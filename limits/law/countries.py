"""Which regime an employer in a country follows."""

from limits.law.catalogue import DEFAULT_REGIME, all_regimes
from limits.law.regime import Regime

# `EU` is a member state whose own law is not installed.
_REGIMES = {
    "AT": "at-vemf",
    "DE": "de-emfv",
    "ES": "es-rd-299-2016",
    "FR": "fr-r4453",
    "GB": "gb-cemfaw-2016",
    "IT": "it-dlgs-81-2008",
    "US": "us-fcc-occupational",
    "EU": DEFAULT_REGIME,
}


def regime_of(country: str) -> str | None:
    return _REGIMES.get(country)


def default_regime(country: str) -> str:
    return regime_of(country) or DEFAULT_REGIME


def regimes_for(country: str) -> list[Regime]:
    """All that are installed, with the country's own first."""
    return sorted(all_regimes(), key=lambda regime: regime.id != regime_of(country))
