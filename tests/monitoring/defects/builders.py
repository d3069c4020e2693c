def monthly(kind, values, first_year=2020, area="4065", category=""):
    """Lines for the `store` fixture; None leaves a month out."""
    return [
        f"{kind},{area},{first_year + at // 12}-{at % 12 + 1:02d},,,{category},{value}"
        for at, value in enumerate(values)
        if value is not None
    ]


def limb_counts(values, births=1000):
    return [*monthly("anomalies", values, category="limb_reduction"), *monthly("births", [births] * len(values))]


def case(key, born_on, codes="Q71.0", area="4065", serial=None):
    return {"key": key, "born_on": born_on, "area": area, "outcome": "live", "codes": codes, "serial": serial}
