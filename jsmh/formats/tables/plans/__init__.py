"""A plan as tables for the planner and the shop floor, and back from the workbook."""
