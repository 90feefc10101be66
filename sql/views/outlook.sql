-- The balance sheet at the end of each coming year, of a closed book whose scenario's forward rates come true.
-- run_id, scenario: as in results
-- year [years]: The time from the valuation date. Year 0 is the view surplus.
-- bonds [money]: The value then of the holdings' later payments, each at its own spread.
-- cash [money]: The account of cash_balance. In year 0, the cash held.
-- shares_and_property [money]: Shares, funds and property, grown at the forward rates.
-- premiums [money]: The value then of later premiums, which count as an asset.
-- assets [money]: The sum of those four.
-- liabilities [money]: The value then of later benefits and expenses.
-- surplus [money]: Assets less liabilities.
-- regime [text]: The rules of the next three columns, which only the base scenario has, and only with [solvency.company].
-- own_funds, scr, ratio: as in solvency_position
SELECT sheet.*, ahead.regime, ahead.own_funds, ahead.scr, ahead.ratio
FROM stored('outlook') AS sheet
LEFT JOIN stored('solvency_outlook') AS ahead
    ON ahead.run_id = sheet.run_id AND ahead.year = sheet.year AND ahead.is_main AND sheet.scenario = 'base'
ORDER BY sheet.run_id, sheet.scenario != 'base', sheet.scenario, sheet.year
