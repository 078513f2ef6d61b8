"""The interactive page, in a real browser."""

import os
import shutil
import sys
from dataclasses import replace

import pytest

from jsmh import InputError
from jsmh.model import Context, JobContext
from jsmh.plots import check_gantt_path, save_gantt
from tests.plots.schedules import HOSTILE, flow_line, fortnight, replanned, result_of, two_jobs

BARS = ".barlayer .point path"


def unavailable(reason):
    if os.environ.get("JSMH_REQUIRE_BROWSER") == "1":
        pytest.fail(f"JSMH_REQUIRE_BROWSER is set, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    try:
        import plotly  # noqa: F401
        from playwright.sync_api import sync_playwright
    except ImportError as error:
        unavailable(f"{error.name} is not installed")
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (executable := next(found, None)):
        unavailable("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])


@pytest.fixture
def visit(browser, tmp_path):
    """Open a schedule's page offline. Any other request, and any error, fails the test."""
    viewport = {"width": 1200, "height": 800}
    # The viewer's own time zone must not shift the plan's dates.
    context = browser.new_context(offline=True, viewport=viewport, timezone_id="Asia/Tokyo")
    path, requests, errors = tmp_path / "plan.html", [], []

    def open_page(solved):
        save_gantt(solved, path)
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.goto(path.as_uri())
        page.wait_for_selector(BARS)
        return page

    yield open_page
    context.close()
    assert (requests, errors) == ([path.as_uri()], [])


def point(page, time, row):
    """Return where a time in a row is on the screen."""
    area = page.locator(".nsewdrag").bounding_box()
    (left, right), (bottom, top) = shown_range(page, "x"), shown_range(page, "y")
    return (
        area["x"] + area["width"] * (time - left) / (right - left),
        area["y"] + area["height"] * (row - top) / (bottom - top),
    )


def shown_range(page, axis):
    return page.evaluate(f"document.getElementById('chart').layout.{axis}axis.range")


def hover(page, time, row, expected):
    page.mouse.move(*point(page, time, row), steps=3)
    label = page.locator(".hovertext", has_text=expected)
    label.wait_for()
    return label.locator("tspan.line").all_text_contents()


def drag(page, start, end):
    page.mouse.move(*point(page, start, 1))
    page.mouse.down()
    page.mouse.move(*point(page, end, 1), steps=4)
    page.mouse.up()


def floor_at(page, time):
    """Move the slider, and return what is said of each place and each vehicle."""
    page.locator("#time").fill(str(time))
    return page.locator("#floor title, #fleet li").all_text_contents()


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2


def test_hovering_shows_a_bar_and_a_click_follows_its_job(visit):
    page = visit(two_jobs())
    assert hover(page, 6, 1, "Shaft") == ["Shaft, step 2", "Lathe", "5 to 7 (takes 2)"]
    assert hover(page, 7, 3, "trip") == [
        "Gear, trip",
        "Vehicle 1: Saw → Lathe",
        "6 to 8 (takes 2)",
        "On the critical path",
    ]
    assert hover(page, 5.5, 3, "Empty")[:2] == [
        "Empty drive to fetch Gear",
        "Vehicle 1: Lathe → Saw",
    ]
    hover(page, 9, 1, "Gear")
    page.mouse.click(*point(page, 9, 1))
    rows = page.locator("#route tbody tr")
    rows.first.wait_for()
    # Gear leaves the saw at 4, and waits for the vehicle until 6.
    assert [row.locator("td").all_text_contents() for row in rows.all()] == [
        ["1", "Saw", "", "", "3", "4"],
        ["", "Vehicle 1", "Saw → Lathe", "2", "6", "8"],
        ["2", "Lathe", "", "", "8", "10"],
    ]
    page.select_option("#job", "")
    assert page.locator("#route").is_hidden()


def test_zooming_into_a_large_shop_parts_its_merged_bars(visit):
    page = visit(flow_line(1000, 7))
    assert "7,000 bars are merged" in page.inner_text("#hint")
    drag(page, 500, 520)
    page.locator(".bartext", has_text="J510").first.wait_for()
    assert shown_range(page, "x") == pytest.approx([500, 520], abs=2)
    assert hover(page, 510.5, 0, "J511")[2] == "510 to 511 (takes 1)"
    page.mouse.dblclick(*point(page, 510, 0.5))
    page.locator("#hint", has_text="merged").wait_for()
    assert shown_range(page, "x")[0] == 0
    assert floor_at(page, 1.5)[:3] == ["M1: J2", "M2: J1", "M3: Idle"]


def test_the_floor_of_a_plan_with_dates_can_be_watched(visit):
    page = visit(replanned())
    assert page.inner_text("#moment") == "Mon 2027-03-01 07:00"
    assert floor_at(page, 62) == [
        "Saw: Shaft\nQueue: Gear",
        "Lathe: Setup: Shaft",
        "Vehicle 1: not yet free, due at Lathe",
    ]
    assert floor_at(page, 72)[1:] == ["Lathe: Idle", "Vehicle 1: driving empty to Saw"]
    assert floor_at(page, 130) == [
        "Saw: Closed: Gear paused",
        "Lathe: Closed: Shaft paused",
        "Vehicle 1: closed at Saw",
    ]
    assert floor_at(page, 167)[1] == "Lathe: Shaft\nQueue: Gear"

    places = []
    for time in 90, 95, 100:
        floor_at(page, time)
        places.append(centre(page.locator(".cart")))
    assert places[0] != places[2]
    assert places[1] == pytest.approx((places[0] + places[2]) / 2, abs=1)
    assert floor_at(page, 95)[2] == "Vehicle 1: carrying Shaft to Lathe"
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#moment") == "Mon 2027-03-01 07:40"

    page.select_option("#speed", "0.25")
    page.click("#play")
    page.wait_for_function("() => document.getElementById('time').valueAsNumber > 100")
    page.click("text=Pause")
    paused = page.input_value("#time")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.input_value("#time") == paused
    page.select_option("#speed", "64")
    page.click("#play")
    page.locator("#moment", has_text="09:28").wait_for()
    assert page.inner_text("#play") == "Play"

    assert page.locator("#late td:visible").all_text_contents() == [
        "Gear",
        "Mon 2027-03-01 09:00",
        "Mon 2027-03-01 09:28",
        "28 min",
    ]
    page.locator("#chart").scroll_into_view_if_needed()
    assert hover(page, 110, 0, "Gear")[2:] == [
        "Mon 2027-03-01 07:45 to Mon 2027-03-01 08:35 (takes 20 min)",
        "Pauses in closed time",
        "Due Mon 2027-03-01 09:00: 28 min late",
        "Moved by the replan",
    ]


def test_a_weekend_is_narrow_on_the_axis_and_on_the_slider(visit):
    page = visit(fortnight())
    # Before the second Monday lie five days of 960 minutes, four nights, and a weekend of 180.
    monday = 5 * 960 + 4 * 480 / 14 + 180
    assert hover(page, monday + 40, 0, "A161")[2].startswith("Mon 2027-03-08 06:00 to")
    assert floor_at(page, round(monday + 40))[0].startswith("Saw: A161\nQueue: A162, A163")
    assert page.inner_text("#moment") == "Mon 2027-03-08 06:40"


def test_hostile_names_stay_text(visit):
    shaft, gear, saw, _ = HOSTILE
    context = Context(jobs={gear: JobContext(gear, due=1, product=shaft, steps=(gear, saw))})
    page = visit(result_of(replace(two_jobs(*HOSTILE), context=context), instance=shaft))
    assert page.inner_text("h1").startswith(shaft)
    assert page.locator("#job option").all_text_contents() == ["All jobs", shaft, gear]
    assert page.locator(".ytick").first.text_content().startswith(saw)
    assert hover(page, 1, 0, "step 1")[:2] == [f"{shaft}, step 1", saw]
    page.select_option("#job", gear)
    assert page.locator("#route td").nth(1).text_content() == saw
    assert hover(page, 3.5, 0, "late")[:2] == [f"{gear}, step {gear}", shaft]
    assert page.locator("#late td").all_text_contents()[:2] == [gear, shaft]
    assert f"{saw}: {gear}" in floor_at(page, 3.5)
    assert page.evaluate("[window.attacked, document.images.length]") == [None, 0]


def test_a_page_without_plotly_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    with pytest.raises(InputError, match=r'plan.html: .*pip install "\.\[html\]"'):
        check_gantt_path("plan.html")
