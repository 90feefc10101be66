-- The risk that comes from the book being small: how its value varies with who dies, were the table exactly right.
-- run_id: as in runs
-- standard_deviation [money]: Of the book's present value, over the whole run-off.
-- ratio [decimal]: That as a share of the base value.
-- largest_share [decimal]: The share of the variance that comes from the ten lives that add most to it.
-- is_sampled [true or false]: The book has over 10,000 lives, so all but the largest were sampled.
SELECT run_id, standard_deviation, standard_deviation / nullif(abs(pv), 0) AS ratio, largest_share, is_sampled
FROM stored('small_numbers') JOIN stored('results') USING (run_id)
WHERE scenario = 'base'
