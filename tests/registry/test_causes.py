from apps.registry.causes import bundled_causes


def test_the_tree_follows_the_digits_of_the_codes():
    for code, cause in bundled_causes().items():
        wider = [prefix.ljust(5, "0") for prefix in (code[:3], code[:2])]
        assert cause.parent == next((other for other in wider if other != code), None)


def test_no_ranked_cause_lies_inside_another():
    causes = bundled_causes()
    for cause in causes.values():
        assert not (cause.ranked and cause.parent and causes[cause.parent].ranked)
