from tests.desk.client import words
from tests.exports.plans import MARKUP


def test_after_an_edit_the_page_shows_only_what_it_changed(centre, open_desk):
    desk = open_desk()
    assert "C4 Works 08:00–16:00 on working days. 2031-03-03" in words(desk.page("/tables"))
    centre.caregivers[1]["days_off"] = "ทุกวัน"
    centre.patients[-1] |= {"days": "Mon", "skills": MARKUP}
    centre.write()
    page = desk.page("/tables")
    assert "2 rows have changed their meaning" in words(page)
    assert "C2 never works" in words(page)
    assert "C4" not in words(page)
    assert "<b>off every day of the week, with no end.</b>" in page
    assert MARKUP not in page
    assert "C4 Works" in words(desk.page("/tables?all"))
