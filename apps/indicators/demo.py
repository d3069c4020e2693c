"""A group of areas and a standard population, as users would make them."""

from apps.accounts.actors import SYSTEM
from apps.indicators.actions import add_standard, save_group

ARIAKE_COAST = ("40202", "40207", "40212", "40229")


def load() -> None:
    save_group(actor=SYSTEM, name="有明海沿岸4市", members=ARIAKE_COAST)
    weights = [("0-39", 45), ("40-64", 33), ("65-74", 12), ("75+", 10)]
    add_standard(actor=SYSTEM, name="4階級の基準人口（架空）", weights=weights)
