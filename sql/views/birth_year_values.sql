-- Lives, amount, value and duration by sex and birth year.
-- run_id, scenario: as in results
-- sex [text]: M or F. A reversion in payment is listed under the spouse's.
-- birth_year [calendar year]: The year of birth. A reversion in payment is listed under the spouse's.
-- lives [count]: The policies and plan members valued in the group.
-- amount [money]: The group's yearly amounts, or its sums insured. Empty in a book that has both.
-- pv, duration: as in results
-- yearly_amount [money]: The group's yearly annuities and pensions. Empty in a run of version 0.1.0.
-- sum_insured [money]: The amounts of its other products, which are paid once. Empty in a run of version 0.1.0.
FROM stored('birth_year_values')
