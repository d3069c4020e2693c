"""How often the weekly tests alarm on simulated series in which nothing unusual happens.

python -m benchmarks.weekly_false_alarms
"""

import numpy as np

from apps.methods.weekly import ears, farrington

SERIES, FIRST, WEEKS = 200, 5 * 52 + 3, 7 * 52 + 3
TESTS = {
    "Farrington, 5 years": lambda cases: farrington(cases, FIRST, years=5, alpha=0.005),
    "Farrington, 3 years": lambda cases: farrington(cases, FIRST, years=3, alpha=0.005),
    "EARS C2": lambda cases: ears(cases, FIRST, "C2", alpha=0.001, min_sd=1),
}


def main() -> None:
    rng = np.random.default_rng(11)
    print("| Weekly mean | Season | " + " | ".join(TESTS) + " |")
    for size in (2, 20, 200):
        for swing in (0, 1):
            mean = size * np.exp(swing * np.sin(2 * np.pi * np.arange(WEEKS) / 52))
            series = rng.negative_binomial(mean, 0.5, (SERIES, WEEKS)).tolist()  # variance twice the mean
            shares = (
                np.mean([len(test(cases).alarms) for cases in series]) / (WEEKS - FIRST) for test in TESTS.values()
            )
            print(f"| {size} | {'yes' if swing else 'no'} | " + " | ".join(f"{share:.1%}" for share in shares) + " |")


if __name__ == "__main__":
    main()
