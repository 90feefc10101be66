-- Lives, amount, value and duration by each value of each kept column.
-- run_id, scenario: as in results
-- kept_column [text]: The name of a kept column. Choose one: each covers the whole book.
-- value [text]: A value of that column.
-- amount [money]: The group's yearly amounts, or its sums insured. Empty for a kept column if any of its values has both.
-- lives, pv, duration, yearly_amount, sum_insured: as in birth_year_values
FROM stored('kept_values')
