"""Writing a plan as a workbook, or as one flat table."""

from pathlib import Path

from jsmh.formats.files import FilePath, write_text
from jsmh.formats.tables.cells.delimited import csv_text
from jsmh.formats.tables.plans import overview
from jsmh.formats.tables.plans.lists import flat_rows, list_pages, work_lists
from jsmh.formats.tables.plans.plan import Plan
from jsmh.formats.tables.plans.record import RECORD, record_page
from jsmh.formats.tables.writers.xlsx_writer import Page, sheet_names, write_pages
from jsmh.model import Instance, Result


def write_plan(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a workbook with a sheet for each machine and vehicle, or a CSV with all their rows."""
    plan = Plan(instance, result)
    if Path(path).suffix.lower() != ".csv":
        write_pages(_pages(plan), path)
        return
    text = csv_text(flat_rows(plan, work_lists(plan)))
    # Excel takes a CSV for UTF-8 only if it has the mark.
    write_text(path, text if text.isascii() else f"\ufeff{text}")


def _pages(plan: Plan) -> list[Page]:
    lists, title = work_lists(plan), f"Plan for {plan.instance.name}"
    taken = [RECORD, "Summary", *(["Jobs"] if plan.is_plain else ["Orders", "Changes"])]
    sheets = sheet_names([*taken, *(each.name for each in lists)])[len(taken) :]
    summary = list(overview.summary_rows(plan, lists, sheets))
    if plan.is_plain:
        pages = [
            Page("Summary", summary, plan.title(title)),
            Page("Jobs", list(overview.job_rows(plan)), plan.title("When each job is done")),
        ]
    else:
        pages = [
            Page("Orders", list(overview.order_rows(plan)), title, landscape=True),
            Page(
                "Summary", summary, f"Summary of the plan for {plan.instance.name}", landscape=True
            ),
        ]
    if changes := plan.schedule.changes:
        rows = list(overview.change_rows(plan, changes))
        pages.insert(1, Page("Changes", rows, "What has changed", landscape=True))
    listed = list(list_pages(plan, lists, sheets))
    # The lists of a plain shop hold its whole schedule, unless they show the routing's steps.
    if plan.is_plain and not any(job.steps for job in plan.context.jobs.values()):
        return [*pages, *listed]
    return [*pages, *listed, record_page(plan.result, listed)]
