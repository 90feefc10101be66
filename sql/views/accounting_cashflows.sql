-- The expected payments by segment and year, with no lapses: on the required table, or the pricing table if none is.
-- run_id, segment_name: as in accounting_provisions
-- year: as in cashflows
-- benefits [money]: The expected benefits of that year, not discounted.
-- loadings [money]: The loadings on those benefits and on the amounts.
-- premiums [money]: The expected premiums, less their loading.
FROM stored('accounting_cashflows')
