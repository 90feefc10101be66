-- The policies behind the step `deaths` of each run's walk, with their values before the news of a death and after it.
-- run_id, policy_id, death_date: as in deaths
-- life [text]: Who died: holder, spouse, both, or a plan's member.
-- value_before [money]: The policy's value without this news.
-- value_after [money]: The policy's value with it.
-- amount [money]: value_after less value_before. A negative one releases liability.
-- event [text]: died; taken_back, where the file no longer gives the death; or redated, where another date moves money.
-- claim [money]: What the death pays by the policy's terms, negative if it is taken back. Null in an earlier release's walk.
SELECT * EXCLUDE (event, claim), value_after - value_before AS amount, coalesce(event, 'died') AS event, claim
FROM stored('change_deaths')
