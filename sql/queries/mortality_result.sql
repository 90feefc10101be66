-- The mortality result at each valuation date, and for its year to date. A positive one is a loss.
SELECT
    valuation_date, survivorship, deaths, exits, result,
    sum(result) OVER so_far AS year_to_date,
    claims,
    sum(claims) OVER so_far AS claims_year_to_date,
    claims_on_exits,
    count(*) FILTER (claims IS NULL) OVER so_far AS periods_without_claims  -- which the year to date leaves out
FROM mortality_results SEMI JOIN current_runs USING (run_id)
WINDOW so_far AS (PARTITION BY year(valuation_date) ORDER BY valuation_date)
ORDER BY valuation_date
