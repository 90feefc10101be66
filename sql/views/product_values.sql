-- Lives, amount, value and duration by product.
-- run_id, scenario: as in results
-- product [text]: The kind of contract, such as annuity or term.
-- amount [money]: The product's yearly amounts, or its sums insured. To add up products, use the last two columns.
-- lives, pv, duration, yearly_amount, sum_insured: as in birth_year_values
FROM stored('product_values')
