"""Writing workbooks and CSV files: a shop to edit, and a plan to hand out."""
