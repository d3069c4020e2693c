"""A published table that both the calculators and the demo show."""

from apps.methods.errors import N_

# Yoshimura and Tanaka, table 4: deaths and autopsies in Japan, 1959. The first row is ICD-7 292.
APLASTIC_ANAEMIA_CATEGORIES = (
    N_("Aplastic and other anaemias"),
    N_("Unspecified anaemia"),
    N_("Haemorrhagic diseases"),
    N_("Other blood diseases"),
    N_("Lymphoma and myeloma"),
    N_("Leukaemia"),
    N_("Other neoplasms"),
    N_("All other causes"),
)
APLASTIC_ANAEMIA_1959 = {
    "deaths": [710, 317, 745, 909, 1492, 2486, 91806, 591494],
    "autopsies": [62, 12, 21, 47, 195, 329, 3357, 4505],
    "found": [44, 2, 3, 4, 0, 3, 2, 1],
    "confirmed": [44, 1, 9, 26, 44, 250, 2549, 2654],
}
