"""Orders, their routings and setups, and what is left unread so that a table keeps its meaning."""

from dataclasses import replace
from datetime import date

import pytest

from jsmh import Job, read
from jsmh.formats.losses import losses
from jsmh.model import Setups
from tests.formats.tables.orders.book import ORDERS, START, from_files, from_sheets
from tests.formats.tables.shop import CASES, refusal

WHOLE_TIMES = (
    "Job,Machine,Time (min),Setup,Qty,Due,Priority\nA,Saw,4,1,5,30,high\nB,Saw,2,1,5,9,C\n"
)
AS_KEPT = {"plan_start": "2027-01-11 06:00", "objective": "tardiness"}


def test_a_planners_workbook_is_the_shop_of_its_native_file():
    same = read(CASES / "order-book/same-shop.yaml")
    assert losses(same, read(CASES / "order-book/as-kept.xlsx", **AS_KEPT)) == []
    at_once = replace(same, jobs=[replace(job, release=0) for job in same.jobs])
    assert losses(at_once, read(CASES / "order-book/one-table.xlsx", **AS_KEPT)) == []


def test_without_a_plan_start_one_message_says_what_to_add(caplog):
    path = CASES / "order-book/as-kept.xlsx"
    message = refusal(read, path, objective="tardiness")
    assert not caplog.messages
    shop = read(path)
    assert (len(shop.jobs), shop.clock, shop.calendars) == (40, None, ())
    (warning,) = caplog.messages
    for part in ("'Due date'", "'Material available'", "'Shifts'", "'Maintenance'", "--plan-start"):
        assert part in message
        assert part in warning


def test_each_order_takes_its_products_route_for_its_quantity(tmp_path):
    shop = from_files(tmp_path)
    shaft = ("Shaft 10", "Shaft 20")
    assert shop.jobs[0] == Job("A", [{"Saw": 10}, {"Lathe": 30, "Mill": 40}], family=shaft)
    assert shop.jobs[2] == Job("C", [{"Saw": 1}, {"Lathe": 3, "Mill": 4}], family=shaft)
    assert shop.setups["Lathe"] == Setups({"Shaft 20": 20, "Bush 10": 15, "Bush 30": 10})
    assert shop.meta["orders"]["B"] == {
        "product": "Bush",
        "quantity": 4,
        "steps": ["10", "20", "30"],
    }


def test_sheets_and_files_give_the_same_shop(tmp_path):
    sheets = from_sheets(tmp_path, {"Orders": None, "OPEN ORDERS 2027": ORDERS}, plan_start=START)
    assert sheets == replace(from_files(tmp_path), name="book")


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (f"{ORDERS}D,Shatf,1\n", "B5: the order 'D' is for 'Shatf', which has no routing (did you"),
        (f"{ORDERS}D,,1\n", "cell B5: the product is missing"),
        (f"{ORDERS},Bush,1\n", "cell A5: the order is missing"),
        (f"{ORDERS}D,Bush,\n", "cell C5: the quantity is missing"),
        (f"{ORDERS}D,Bush,-1\n", "cell C5: a quantity must be from 0"),
        (f"{ORDERS}A,Shaft,2\n", "cell A5: 'A Shaft' is in row 2 too"),
        ("Order,Product\nA,Shaft\n", "needs a quantity; add a column 'Quantity' here"),
        ("Order,Quantity\nA,1\n", "there is no column 'product'"),
        ("Order,Product,Quantity\n", "there are no orders"),
        ("Order,Product,Qty,Priority\nA,Shaft,1,soon\n", "cell D2: expected rush, high, normal"),
        ("Order,Product,Qty,Weight\nA,Shaft,1,-2\n", "cell D2: the weight -2 is negative"),
    ],
)
def test_a_faulty_order_is_named(tmp_path, orders, message):
    assert message in refusal(from_files, tmp_path, orders=orders)


def test_an_order_for_two_products_is_two_jobs_and_a_total_is_none(tmp_path):
    shop = from_files(tmp_path, orders=f"{ORDERS}A,Bush,2\nTotal,,17\n")
    assert [job.name for job in shop.jobs] == ["A Shaft", "B", "C", "A Bush"]


@pytest.mark.parametrize(
    ("heading", "values", "weights", "warning"),
    [
        ("Priority", ["Rush", "urgent", "HIGH", "a", "normal", "C"], [8, 8, 4, 4, 2, 1], ""),
        ("Priority", ["low", ""], [1, 1], "a blank priority counts as low"),
        ("Priority", ["1", "3"], [1, 1], "head them 'Weight'"),
        ("Weight", ["2.5", ""], [2.5, 1], ""),
        ("Weight (kg)", ["12", "3"], [1, 1], "not read: 'Weight (kg)'"),
    ],
)
def test_priorities_in_words_are_weights(tmp_path, caplog, heading, values, weights, warning):
    rows = "".join(f"J{number},Bush,1,{value}\n" for number, value in enumerate(values))
    shop = from_files(tmp_path, orders=f"Order,Product,Qty,{heading}\n{rows}")
    assert [job.weight for job in shop.jobs] == weights
    assert warning in caplog.text


def test_setups_list_exceptions_and_a_machines_own_row_wins(tmp_path):
    setups = "Machine,From product,To product,Time (s)\nLathe,Shaft,Bush,60\n,shaft,Bush,120\n"
    shop = from_files(tmp_path, setups=f"{setups}Mill,any,Shaft,180\n")
    assert shop.setups["Lathe"].between == {"Shaft 20": {"Bush 10": 1, "Bush 30": 1}}
    assert shop.setups["Saw"].between == {"Shaft 10": {"Bush 20": 2}}
    assert shop.setups["Mill"] == Setups({"Shaft 20": 3})


def test_setups_of_an_unknown_product_are_named(tmp_path, caplog):
    from_files(tmp_path, setups="From,To,Time (min)\nShatf,Bush,1\n")
    assert "cell A2: the shop makes no 'Shatf' (did you mean 'Shaft'?)" in caplog.text
    twice = "From,To,Time (min)\nShaft,Bush,1\nShaft,Bush,2\n"
    assert "C2 gives this setup another time" in refusal(from_files, tmp_path, setups=twice)


def test_setups_may_go_by_a_family_of_products(tmp_path):
    routing = "Product,Machine,Time per piece (min)\nShaft,Booth,1\nBush,Booth,2\n"
    orders = "Order,Product,Qty,Family\nA,Shaft,1,red\nB,Bush,1,red\nC,Bush,1,white\n"
    setups = "From family,To family,Time (min)\n,red,5\nred,white,30\n"
    shop = from_files(tmp_path, routing, orders=orders, setups=setups)
    assert [job.family for job in shop.jobs] == ["red", "red", "white"]
    assert shop.setups == {"Booth": Setups({"red": 5}, {"red": {"white": 30}})}
    shop = from_files(tmp_path, routing, orders=orders, setups="From,To,Time (min)\nShaft,Bush,9\n")
    assert shop.setups == {"Booth": Setups(between={"Shaft 1": {"Bush 1": 9}})}


def test_orders_of_one_product_share_a_setup_though_its_time_differs(tmp_path):
    routing = "Order,Part,Qty,Machine,Setup,Time per piece\nA,Pin,2,Saw,5,1\nB,Pin,9,Saw,7,1\n"
    shop = from_files(tmp_path, routing, orders=None, plan_start=None)
    a, b = (job.family_of(1) for job in shop.jobs)
    pairs = (None, a), (None, b), (a, b), (b, a)
    assert [shop.setup_time("Saw", *pair) for pair in pairs] == [5, 7, 0, 0]


def test_a_whole_time_takes_no_setup_and_no_quantity(tmp_path, caplog):
    sheets = {
        "Routing": WHOLE_TIMES,
        "Orders": "Order,Due\nA,1\n",
        "Setups": "From,To,Time\nA,B,3\n",
        "Shifts": [["From", "To"], ["06:00", "14:00"]],
        "Holidays": [["Date"], [date(2027, 3, 2)]],
        "Progress": "Order,Steps done\nA,1\n",
    }
    shop = from_sheets(tmp_path, sheets)
    assert shop.is_plain
    assert shop.jobs == (Job("A", [{"Saw": 4}]), Job("B", [{"Saw": 2}]))
    (warning,) = (message for message in caplog.messages if "not read" in message)
    for part in ("Setup", "Due", "Priority", *sheets.keys() - {"Routing"}):
        assert repr(part) in warning


def test_a_named_aim_has_a_routings_terms_read(tmp_path):
    shop = from_files(tmp_path, WHOLE_TIMES, orders=None, plan_start=None, objective="flow-time")
    assert [(job.due, job.weight) for job in shop.jobs] == [(30, 4), (9, 1)]
    assert not shop.setups
    message = refusal(from_files, tmp_path, f"{WHOLE_TIMES}A,Mill,1,1,5,31,high\n", orders=None)
    assert "cell F4: an order has one 'Due', and F2 gives 'A' another" in message


def test_orders_give_their_terms_to_a_routing_by_order(tmp_path):
    routing = "Order,Machine,Time per piece (min)\nA,Saw,2\nB,Saw,3\n"
    orders = "Order,Qty,Due (min)\nB,2,50\n"
    shop = from_files(tmp_path, routing, orders=f"{orders}A,5,\n")
    assert shop.jobs == (Job("A", [{"Saw": 10}]), Job("B", [{"Saw": 6}], due=50))
    assert "the quantity of 'A'" in refusal(from_files, tmp_path, routing, orders=orders)


def test_orders_overrule_a_routing_by_order_and_say_so(tmp_path, caplog):
    shop = from_files(tmp_path, WHOLE_TIMES, orders="Order,Due (min)\nA,40\n")
    assert [job.due for job in shop.jobs] == [40, 9]
    assert "the routing gives 'A' another quantity, date or weight" in caplog.text
    assert "jobs of the routing that have no row here: 'B'" in caplog.text


def test_a_run_time_beside_orders_is_refused(tmp_path):
    routing = "Product,Machine,Run time (min)\nShaft,Saw,2\nBush,Saw,3\n"
    assert "may be for each piece or for the whole order" in refusal(from_files, tmp_path, routing)


def test_a_routing_on_a_sheet_named_orders_is_still_the_routing(tmp_path):
    shop = from_sheets(tmp_path, {"Routing": None, "Orders": "Order,Machine,Time\nA,Saw,1\n"})
    assert shop.jobs == (Job("A", [{"Saw": 1}]),)


def test_the_tables_of_an_order_book_go_with_a_routing_only():
    message = refusal(read, CASES / "release.yaml", shifts="shifts.csv")
    assert "--shifts: this goes with a routing table or a workbook" in message
