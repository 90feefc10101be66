-- The mortality result of each run's walk. A positive one is a loss. Exits count as deaths where no causes are given.
-- run_id, valuation_date: as in runs
-- survivorship [money]: The cost of taking everyone in the previous run as still alive.
-- deaths [money]: The effect on the value of the deaths recorded or taken back since the previous run.
-- exits [money]: The effect of the policies that left, where the file gives no causes. For a plan it is net of staying_in_service, as it holds the leavers too.
-- result [money]: survivorship, deaths, exits and claims added up. Where claims is null, it leaves them out.
-- claims [money]: actual_claims less expected_claims. Null where they are not known: an earlier release stored the walk, or the policies could not be matched.
-- actual_claims [money]: What those deaths pay by the policies' terms, less the claims of deaths taken back.
-- expected_claims [money]: The death claims that the previous run expected in the period.
-- claims_on_exits [money]: The part of actual_claims that is on exits without a cause.
WITH causes AS (
    SELECT run_id, bool_or(gives_deaths) AS are_given FROM stored('census') GROUP BY run_id
), steps AS (
    SELECT
        run_id,
        coalesce(sum(amount) FILTER (step = 'survivorship'), 0) AS survivorship,
        coalesce(sum(amount) FILTER (step = 'deaths'), 0) AS deaths,
        coalesce(sum(amount) FILTER (step IN ('exits', 'staying_in_service') AND are_given IS NOT true), 0) AS exits
    FROM stored('changes') LEFT JOIN causes USING (run_id)
    GROUP BY run_id
)
SELECT
    run_id,
    left(run_id, 10)::DATE AS valuation_date,
    survivorship,
    deaths,
    coalesce(m.exits + m.staying_in_service, steps.exits) AS exits,
    survivorship + deaths + coalesce(m.exits + m.staying_in_service, steps.exits)
        + coalesce(actual_claims - expected_claims, 0) AS result,
    actual_claims - expected_claims AS claims,
    actual_claims,
    expected_claims,
    claims_on_exits
FROM steps LEFT JOIN stored('change_mortality') AS m USING (run_id)
