"""Time the writing and reading of large workbooks: `python benchmarks/workbook.py`."""

import random
import tempfile
import time
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from statistics import median

import click

from jsmh import Instance, Job, Transport, read
from jsmh.formats.tables import write_workbook
from jsmh.formats.tables.writers.xlsx_writer import Page, write_pages

MACHINES = [f"Machine {number}" for number in range(1, 21)]
TRAVEL = [[abs(row - column) / 2 for column in range(20)] for row in range(20)]


def large_shop(operations: int) -> Instance:
    """Return jobs that each visit all twenty machines, for times with two decimals."""
    rng, size = random.Random(0), len(MACHINES)
    jobs = [
        Job(
            f"Order {number}", [{m: rng.randint(1, 9999) / 100} for m in rng.sample(MACHINES, size)]
        )
        for number in range(operations // size)
    ]
    return Instance(MACHINES, jobs, Transport(MACHINES, TRAVEL))


def order_book(orders: int) -> list[Page]:
    """Return orders for 200 products of ten steps, two of them with a choice, on two shifts."""
    rng, start = random.Random(0), datetime(2027, 3, 1, 6)
    products = [f"Product {number}" for number in range(200)]
    steps = [10, 20, 20, 30, 40, 50, 60, 60, 70, 80, 90, 100]
    routing = [
        (product, step, machine, rng.randint(5, 60), rng.randint(1, 99) / 10)
        for product in products
        for step, machine in zip(steps, rng.sample(MACHINES, len(steps)), strict=True)
    ]
    rows = [
        (
            f"WO-{number}",
            rng.choice(products),
            rng.randint(1, 200),
            start.date() + timedelta(days=rng.randint(1, 300)),
            rng.choice("ABC"),
        )
        for number in range(orders)
    ]
    setups = [(before, after, 5) for before, after in pairwise(products)]
    travel = [(name, *row) for name, row in zip(MACHINES, TRAVEL, strict=True)]
    return [
        Page("Orders", [("Order", "Product", "Quantity", "Due", "Priority"), *rows]),
        Page("Routing", [("Product", "Step", "Machine", "Setup (min)", "Time (min/pc)"), *routing]),
        Page("Setups", [("From product", "To product", "Time (min)"), *setups]),
        Page("Shifts", [("Days", "From", "To"), ("Mon-Fri", "06:00", "22:00")]),
        Page("Travel", [("From (min)", *MACHINES), *travel]),
        Page("Settings", [("plan start", start), ("objective", "tardiness")]),
    ]


def timed_read(path: Path, repeats: int) -> tuple[Instance, str]:
    """Return the shop in a file, and how long reading it takes."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        shop = read(path)
        seconds.append(time.perf_counter() - start)
    return shop, f"read in {median(seconds):.2f} s (median of {repeats})"


@click.command()
@click.option("--operations", type=click.IntRange(min=20), default=20_000, show_default=True)
@click.option("--orders", type=click.IntRange(min=1), default=2_000, show_default=True)
@click.option("--repeats", type=click.IntRange(min=1), default=3, show_default=True)
def main(operations: int, orders: int, repeats: int) -> None:
    """Write a routing and an order book, then read them and check that nothing is missing."""
    shop = large_shop(operations)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shop.xlsx")
        start = time.perf_counter()
        write_workbook(shop, path)
        writing = time.perf_counter() - start
        copy, reading = timed_read(path, repeats)
        if copy != shop:
            raise click.ClickException("the workbook was read as another shop")
        size = len(shop.jobs) * len(MACHINES)
        click.echo(f"{size:,} operations: written in {writing:.2f} s, {reading}")

        write_pages(order_book(orders), path)
        book, reading = timed_read(path, repeats)
        if sum(job.due is not None for job in book.jobs) != orders or not book.setups:
            raise click.ClickException("the order book was not read whole")
        size = sum(len(job.operations) for job in book.jobs)
        click.echo(f"{orders:,} orders with {size:,} operations: {reading}")


if __name__ == "__main__":
    main()
