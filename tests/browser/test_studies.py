from tests.browser.steps import charts_drawn, log_in

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def cell(page, row, column):
    return page.locator(f'[data-row="{row}"][data-column="{column}"]')


def test_a_paste_replaces_the_example_and_an_impossible_cell_is_marked(page, fukuoka, viewer):
    log_in(page, viewer)
    page.goto("/calculators/cohort-incidence/")
    cell(page, 0, 1).evaluate(PASTE, '"受診\n者数"\t罹患数\r\n1,000\t100\r\n50\t60\r\n')
    page.click("text=計算する")
    marked = page.locator(".cells [aria-invalid]")
    assert (marked.input_value(), marked.get_attribute("title")) == ("60", "罹患数が受診者数を超えています。")

    marked.fill("5")
    page.keyboard.press("Enter")
    assert cell(page, 2, 2).evaluate("cell => cell === document.activeElement")
    page.click("text=計算する")
    assert "1,000対 200.0" in page.inner_text(".finding")
    assert charts_drawn(page) == 1


def test_a_study_is_pasted_mended_merged_and_deleted(page, fukuoka, epidemiologist):
    log_in(page, epidemiologist)
    page.goto("/studies/")
    page.click("text=誤診の研究を作成")
    page.fill("[name=title]", "肺炎")
    cell(page, 1, 0).evaluate(PASTE, "2020\t肺炎\t100\t20\t16\t16\n\t老衰\t5\t8\t1\t6\n\t他\t850\t22\t2\t18")
    page.click("text=保存して解析")
    assert page.locator(".cells [aria-invalid]").input_value() == "8"
    cell(page, 2, 2).fill("50")
    page.click("text=保存して解析")
    assert "剖検数が10以下です：老衰" in page.inner_text(".notice.warning >> nth=0")

    page.click("text=併合と割引係数")
    page.select_option("[name=merge_into_1]", "他")
    page.click("text=保存して解析")
    assert "ランダムだとすると170" in page.inner_text(".finding")
    assert charts_drawn(page) == 2

    page.click("text=表を編集")
    page.click("button.danger")
    assert "研究はまだありません" in page.inner_text(".empty")
