def entries_of(page):
    return [entry for section in page.context["navigation"] for entry in section["entries"]]


def test_few_entries_are_in_view_and_the_folder_of_the_open_page_is_open(fukuoka, client_of, epidemiologist, viewer):
    page = client_of(epidemiologist).get("/calculators/smr/")
    assert len(entries_of(page)) == 11
    assert [entry["current"] for entry in entries_of(page) if entry["current"]] == ["/calculators/"]
    assert page.text.count("<details open><summary>") == 1
    assert len(entries_of(client_of(viewer).get("/calculators/"))) == 10


def test_a_tab_with_an_address_of_its_own_marks_its_page(fukuoka, client_of, epidemiologist):
    page = client_of(epidemiologist).get("/registry/anomaly-groups/")
    assert [entry["current"] for entry in entries_of(page) if entry["current"]] == ["/registry/cases/"]
