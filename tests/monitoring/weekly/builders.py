from datetime import date

import numpy as np

from apps.methods.thresholds import Thresholds
from apps.monitoring.weekly.inputs import Inputs, Series, Settings
from apps.monitoring.weekly.weeks import WEEK, from_code

FLU = "インフルエンザ"


def seasonal(weeks, size=20, seed=1):
    mean = size * np.exp(0.5 * np.sin(2 * np.pi * np.arange(weeks) / 52))
    return np.random.default_rng(seed).poisson(mean).tolist()


def inputs_of(counts, sentinels=None, first="2020-W01", late=0, **settings):
    """One health centre's influenza, whose last week was due `late` weeks ago."""
    return Inputs(
        disease=FLU,
        area="4065",
        settings=Settings(**settings),
        thresholds={date(2000, 1, 3): Thresholds(30, 10, 10)},
        first=from_code(first),
        due=from_code(first) + (len(counts) - 1 + late) * WEEK,
        series=[Series("4065", counts, sentinels or [10] * len(counts))],
    )


def weekly_lines(area, counts, last, sentinels=5, disease=FLU):
    """Lines for the `store` fixture, ending in the week `last`."""
    weeks = [last.shift(at + 1 - len(counts)) for at in range(len(counts))]
    return [
        *(f"reports,{area},{week},,,{disease},{count}" for week, count in zip(weeks, counts, strict=True)),
        *(f"sentinels,{area},{week},,,{disease},{sentinels}" for week in weeks if sentinels is not None),
    ]
