"""A small order book, as a workbook or as CSV files."""

from datetime import datetime

import openpyxl

from jsmh import read
from tests.formats.tables.shop import grid

START = "2027-03-01 06:00"
"""A Monday."""
DAY = 24 * 60
ROUTING = """Product,Op,Machine,Setup (min),Time per piece (min)
Shaft,10,Saw,5,1
Shaft,20,Lathe,20,3
Shaft,20,Mill,30,4
Bush,10,Lathe,15,0.5
Bush,20,Saw,,2
Bush,30,Lathe,10,1
"""
ORDERS = "Order,Product,Quantity\nA,Shaft,10\nB,Bush,4\nC,Shaft,1\n"
TRAVEL = "From (min),Saw,Lathe,Mill,Oven\nSaw,0,1,1,1\nLathe,1,0,1,1\nMill,1,1,0,1\nOven,1,1,1,0\n"


def from_files(folder, routing=ROUTING, plan_start=START, **given):
    """Read CSV files. An argument with a line break is a file's content, and None leaves it out."""
    flags = {"routing": routing, "orders": ORDERS, "plan_start": plan_start} | given
    for name, content in flags.items():
        if isinstance(content, str) and "\n" in content:
            flags[name] = folder / f"{name}.csv"
            flags[name].write_text(content, encoding="utf-8")
    return read(flags.pop("routing"), **flags)


def from_sheets(folder, sheets, epoch=datetime(1899, 12, 30), **flags):
    """Read a workbook, whose sheets are rows or CSV text. None leaves a sheet out."""
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.remove(book.active)
    for name, rows in ({"Orders": ORDERS, "Routing": ROUTING} | sheets).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in grid(rows) if isinstance(rows, str) else rows:
                sheet.append(row)
    book.save(folder / "book.xlsx")
    return read(folder / "book.xlsx", **flags)
