"""From bytes to cells: the sheets of CSV files and workbooks, whatever they are about."""
