"""The files that hold a curve: EIOPA's workbook, a table of maturities and rates, and folders of either."""
