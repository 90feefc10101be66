-- The Solvency II figures in the cells of the templates. A cell that is not computed has no row.
-- run_id, regime: as in scr
-- template [text]: S.12.01.01, S.13.01.01, S.25.01.01, S.26.01.01, S.26.03.01 or S.28.01.01.
-- row [text]: The row's code, such as R0030.
-- column [text]: The column's code, such as C0070.
-- amount [money]: The figure. Diversification and deferred tax are negative.
-- item [text]: What the row holds.
WITH charges AS (
    SELECT run_id, regime, map(list(module), list(amount)) AS c FROM stored('scr') GROUP BY ALL
), rules AS (
    SELECT run_id, regime, map(list(parameter), list(value)) AS rule
    FROM stored('scr_parameters') WHERE maturity IS NULL GROUP BY ALL
), held AS (
    SELECT run_id, regime, map(list(module), list(value)) AS held FROM (
        SELECT run_id, regime, module, sum(market_value ORDER BY position) AS value
        FROM stored('scr_holdings') WHERE factor > 0 GROUP BY ALL
    ) GROUP BY ALL
), paying AS (
    SELECT run_id, sum(market_value ORDER BY market_value) FILTER (maturity_years > 0) AS bonds
    FROM stored('holdings') GROUP BY ALL
), valued AS (
    SELECT run_id, map(list(scenario), list(pv)) AS owed, map(list(scenario), list(bonds)) AS worth
    FROM stored('results') LEFT JOIN stored('surplus') USING (run_id, scenario)
    SEMI JOIN charges USING (run_id) GROUP BY ALL
), by_leg AS (
    SELECT run_id, scenario, map(list(leg), list(pv)) AS leg FROM stored('legs') SEMI JOIN charges USING (run_id) GROUP BY ALL
), figures AS (
    SELECT
        tp.*, c, rule, held, bonds, owed, worth, leg, whole.* EXCLUDE (run_id, regime, best_estimate, risk_margin),
        -- Without the company's position, which policies can be surrendered is known only if none lapses.
        coalesce(whole.best_estimate_with_options, if(c['lapse'] IS NULL, 0, NULL)) AS with_options,
        -- Where every policy has them, the difference is only rounding.
        if(with_options != 0 AND abs(tp.best_estimate / with_options - 1) < 1e-11, NULL, tp.best_estimate - with_options) AS without_options,
        if(curve.base != curve.base_with_va, tp.best_estimate, NULL) AS with_va,
        if(curve.base != curve.base_with_va, run_off.best_estimate, NULL) AS without_va,  -- the run-off has none
        if(tp.scenario = 'base', 'scr_', 'scr_2027_') AS prefix
    FROM stored('technical_provisions') AS tp
    JOIN charges USING (run_id, regime)
    JOIN rules USING (run_id, regime)
    JOIN valued USING (run_id)
    JOIN by_leg USING (run_id, scenario)
    JOIN (FROM stored('scr_run_off') WHERE year = 0) AS run_off USING (run_id, regime)
    JOIN (FROM stored('scr_curves') WHERE maturity = 1) AS curve USING (run_id, regime)
    LEFT JOIN stored('solvency_position') AS whole USING (run_id, regime)
    LEFT JOIN held USING (run_id, regime)
    LEFT JOIN paying USING (run_id)
), lines AS (
    -- Each has its template, row and item, and an amount for some of the template's columns.
    SELECT run_id, regime, 'S.12.01.01' AS template, ['C0060', 'C0070', 'C0080', 'C0150'] AS columns, unnest([
        ('R0030', 'best_estimate', [NULL, without_options, nullif(with_options, 0), best_estimate]),
        ('R0090', 'net_best_estimate', [NULL, without_options, nullif(with_options, 0), best_estimate]),
        ('R0100', 'risk_margin', [risk_margin, NULL, NULL, risk_margin]),
        ('R0200', 'technical_provisions', [technical_provisions, NULL, NULL, technical_provisions]),
        ('R0210', 'net_technical_provisions', [technical_provisions, NULL, NULL, technical_provisions]),
        ('R0230', 'benefits', [leg['benefits'], NULL, NULL, leg['benefits']]),
        ('R0260', 'expenses', [leg['expenses'], NULL, NULL, leg['expenses']]),
        ('R0270', 'premiums', [leg['premiums'], NULL, NULL, leg['premiums']]),
        ('R0300', 'surrender_value', [nullif(surrender_value, 0), NULL, NULL, nullif(surrender_value, 0)]),
        ('R0330', 'best_estimate_with_va', [with_va, NULL, NULL, with_va]),
        ('R0340', 'provisions_without_va', [without_va + risk_margin, NULL, NULL, without_va + risk_margin])
    ]) AS line FROM figures
    UNION ALL
    SELECT run_id, regime, 'S.25.01.01', ['C0030', 'C0040', 'C0100'], unnest([
        ('R0010', 'market', [c['market'], c['market'], NULL]),
        ('R0020', 'counterparty', [c['counterparty'], c['counterparty'], NULL]),
        ('R0030', 'life', [c['life'], c['life'], NULL]),
        ('R0060', 'diversification', repeat([c['basic'] - c['market'] - c['life'] - coalesce(c['counterparty'], 0)], 2)),
        ('R0100', 'basic', repeat([if(scr IS NULL, NULL, c['basic'])], 2)),
        ('R0130', 'operational', [NULL, NULL, if(own_funds IS NULL, NULL, c['operational'])]),
        ('R0150', 'tax', [NULL, NULL, c['tax']]),
        ('R0200', 'scr_without_add_on', [NULL, NULL, scr]),
        ('R0220', 'scr', [NULL, NULL, scr])
    ]) FROM figures
    UNION ALL
    SELECT run_id, regime, 'S.28.01.01', ['C0040', 'C0050', 'C0060', 'C0070'], unnest([
        ('R0200', 'linear_life', [linear_mcr]),
        ('R0240', 'net_best_estimate', [NULL, greatest(best_estimate, 0)]),
        ('R0250', 'capital_at_risk', [NULL, NULL, capital_at_risk]),
        ('R0300', 'linear_mcr', [NULL, NULL, NULL, linear_mcr]),
        ('R0310', 'scr', [NULL, NULL, NULL, scr]),
        ('R0320', 'mcr_cap', [NULL, NULL, NULL, rule['mcr_most_share'] * scr]),
        ('R0330', 'mcr_floor', [NULL, NULL, NULL, rule['mcr_least_share'] * scr]),
        ('R0340', 'combined_mcr', [NULL, NULL, NULL, combined_mcr]),
        ('R0350', 'absolute_floor', [NULL, NULL, NULL, rule['minimum_floor']]),
        ('R0400', 'mcr', [NULL, NULL, NULL, mcr])
    ]) FROM figures WHERE own_funds IS NOT NULL
), shocks AS (
    -- Each has its row and item, and the assets and the liabilities before the shock and after it.
    SELECT run_id, regime, 'S.26.01.01' AS template, c, unnest([
        ('R0100', 'interest', []),
        ('R0110', 'interest_down', [bonds, best_estimate, bonds + worth[prefix || 'interest_down'] - worth[scenario], owed[prefix || 'interest_down']]),
        ('R0120', 'interest_up', [bonds, best_estimate, bonds + worth[prefix || 'interest_up'] - worth[scenario], owed[prefix || 'interest_up']]),
        ('R0200', 'equity', []),
        ('R0210', 'equity_type_1', [held['equity_type_1'], NULL, held['equity_type_1'] - c['equity_type_1']]),
        ('R0250', 'equity_type_2', [held['equity_type_2'], NULL, held['equity_type_2'] - c['equity_type_2']]),
        ('R0300', 'property', [held['property'], NULL, held['property'] - c['property']]),
        ('R0400', 'spread', []),
        ('R0410', 'spread', [held['spread'], NULL, held['spread'] - c['spread']]),
        ('R0500', 'concentration', []),
        ('R0600', 'currency', []),
        ('R0800', 'market', [])
    ]) AS shock FROM figures
    UNION ALL
    SELECT run_id, regime, 'S.26.03.01', c, (code, module, if(is_a_shock, [NULL, best_estimate, NULL, best_estimate + c[module]], []))
    FROM figures, (VALUES
        ('R0100', 'mortality', true), ('R0200', 'longevity', true), ('R0400', 'lapse', false), ('R0410', 'lapse_up', true),
        ('R0420', 'lapse_down', true), ('R0430', 'lapse_mass', true), ('R0500', 'expense', true),
        ('R0600', 'revision', true), ('R0700', 'catastrophe', true), ('R0900', 'life', false)
    ) AS modules(code, module, is_a_shock)
), charged AS (
    SELECT run_id, regime, template, shock[1] AS code, shock[2] AS item, shock[3] AS sides, c[shock[2]] AS charge FROM shocks
    UNION ALL
    SELECT run_id, regime, 'S.26.01.01', 'R0700', 'diversification', [], c['market'] - list_sum(
        [c['interest'], c['equity'], c['property'], c['spread'], c['concentration'], c['currency']]
    ) FROM charges
    UNION ALL
    SELECT run_id, regime, 'S.26.03.01', 'R0800', 'diversification', [], c['life'] - list_sum(
        [c['mortality'], c['longevity'], c['lapse'], c['expense'], c['revision'], c['catastrophe']]
    ) FROM charges
), yearly AS (
    -- A payment in advance is in the year that it opens.
    SELECT run_id, year, benefits, expenses, premiums FROM stored('cashflows') WHERE scenario = 'base'
    UNION ALL
    SELECT run_id, year + later, sign * benefits, sign * expenses, sign * premiums
    FROM stored('opening_flows'), (VALUES (0, -1), (1, 1)) AS moved(later, sign) WHERE year > 0
), bands AS (
    SELECT year AS band, year AS first_year, year AS last_year, year::VARCHAR AS years FROM range(1, 31) AS each(year)
    UNION ALL VALUES (31, 31, 40, '31-40'), (32, 41, 50, '41-50'), (33, 51, 1000, '51+')
), all_lines AS (
    SELECT run_id, regime, template, line[1] AS code, line[2] AS item, columns, line[3] AS amounts FROM lines
    UNION ALL
    SELECT
        run_id, regime, template, code, item, ['C0020', 'C0030', 'C0040', 'C0050', 'C0060', 'C0070', 'C0080'],
        [sides[1], sides[2], sides[3], sides[4], charge, sides[4], charge]
    FROM charged WHERE charge IS NOT NULL
    UNION ALL
    SELECT charges.run_id, regime, 'S.13.01.01', printf('R%03d0', band), years, ['C0091', 'C0100', 'C0110'], [
        greatest(sum(benefits ORDER BY year, benefits), 0),
        greatest(sum(expenses ORDER BY year, expenses), 0),
        greatest(sum(premiums ORDER BY year, premiums), 0)
    ]
    FROM charges CROSS JOIN bands
    LEFT JOIN yearly ON yearly.run_id = charges.run_id AND greatest(year, 1) BETWEEN first_year AND last_year
    GROUP BY charges.run_id, regime, band, years
)
FROM (SELECT run_id, regime, template, code AS "row", unnest(columns) AS "column", unnest(amounts) AS amount, item FROM all_lines)
WHERE amount IS NOT NULL
ORDER BY run_id, regime, template, "row", "column"
