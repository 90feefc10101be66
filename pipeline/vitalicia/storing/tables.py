"""Every table that a run may hold. Each also has `run_id`, first.

Old and new runs share a store, and no stored file is ever rewritten. So the format only grows, in two ways:

- A later table. A run that lacks it reads as having no rows in it.
- A later column of a released table. A file may lack it, and then reads as null there. So null must mean what the
  release did without the column. A table that holds the user's kept columns takes none, since the user may have taken
  the name: put the column in a table beside it.

Anything else needs a new `layout.FORMAT`, and a migration.
"""

from vitalicia.storing.columns import Columns, counts, days, flags, numbers, texts
from vitalicia.storing.format_1 import FORMAT_1

_STUDIED: Columns = {
    **numbers("exposure"),
    **counts("deaths"),
    **numbers("expected", "exposure_amount", "deaths_amount", "expected_amount", "variance_amount"),
}
_RATIOS = numbers(*(name + by for by in ("", "_amount") for name in ("ratio", "low", "high", "credibility", "factor")))
_LAPSED: Columns = {
    **numbers("exposure"),
    **counts("lapses"),
    **numbers("expected", "ratio", "low", "high", "rate", "assumed_rate"),
}
_PROVIDED = numbers("pricing", "rate_top_up", "table_top_up", "floor", "unearned_premium", "provision")
_TESTED: Columns = {**texts("mortality_table"), **flags("is_own"), **texts("sex")}
_MATCH_TESTED: Columns = {
    **texts("test"),
    **flags("passed"),
    **days("first_failure"),
    **numbers("max_rate"),
    **texts("reason"),
}

LATER_TABLES: dict[str, Columns] = {
    # The warnings of `runs`, each with its code. `values` and `choices` hold JSON.
    "warnings": {
        "position": "INTEGER",
        **texts("code", "text", "values", "choices"),
        **numbers("at_stake"),
        **flags("is_doubt", "could_change_decision"),
    },
    # The message behind each other text that the run stored in English: its code and values, as JSON.
    "messages": texts("text", "message"),
    "experience": {**texts("sex"), "age": "INTEGER", "year": "INTEGER", **_STUDIED},
    "experience_summary": {**texts("dimension", "value"), **_STUDIED, **_RATIOS, "position": "INTEGER"},
    "experience_deviations": {
        **_TESTED,
        "first_age": "INTEGER",
        "last_age": "INTEGER",
        **_STUDIED,
        **_RATIOS,
        **numbers("deviation"),
    },
    "experience_fit": {
        **_TESTED,
        **_STUDIED,
        **_RATIOS,
        "bands": "INTEGER",
        **numbers("chi_square", "p_value", "shape_chi_square", "shape_p_value"),
        "rank": "INTEGER",
    },
    "experience_study": {
        **days("start_date", "end_date"),
        **texts("mortality_table"),
        **counts("lives"),
        **flags("is_conclusive"),
        **numbers("factor_male", "factor_female", "exposure_left_out"),
        **counts("deaths_left_out"),
        **texts("sources"),
        **counts("doubts"),
    },
    "experience_rejects": FORMAT_1["rejects"],
    # The losses themselves are those of the scenarios, in `results`.
    "longevity_risk": {
        **texts("model", "horizon", "scenario"),
        **numbers("level", "standard_loss", "standard_return_period"),
        **flags("may_mislead"),
    },
    "longevity_return_periods": {**texts("scenario", "model", "horizon"), **numbers("return_period")},
    "longevity_models": {
        **texts("model", "sex", "index"),
        **numbers("drift", "sigma", "deviance", "log_likelihood"),
        **texts("population"),
        **dict.fromkeys(("first_age", "last_age", "first_year", "last_year"), "INTEGER"),
        **texts("omitted"),
    },
    "longevity_expectancy": {
        **texts("model", "sex"),
        **dict.fromkeys(("age", "year"), "INTEGER"),
        **numbers("observed", "central", "low", "high"),
    },
    "longevity_simulation": {
        **texts("model", "horizon"),
        **counts("paths", "seed"),
        **numbers("loss", "loss_low", "loss_high", "standard_error", "mean_pv", "sd_pv"),
        **numbers("mean_duration", "sd_duration", "duration_low", "duration_high"),
    },
    "longevity_paths": {**texts("model", "horizon"), "path": "INTEGER", **numbers("pv", "duration")},
    "small_numbers": {**numbers("standard_deviation", "largest_share"), **flags("is_sampled")},
    # A row for `portfolio`, and one for `plan`, where its file has columns that say who is still there.
    "census": {
        **texts("book"),
        **counts("in_force", "widows", "guarantees", "not_in_force", "rejected"),
        **flags("gives_deaths"),
    },
    # The policies that are not simply in force, or that have a `previous_id`. Only past events have dates.
    "policy_events": {
        **texts("policy_id", "status", "standing"),
        **days("death_date", "spouse_death_date", "exit_date", "entry_date"),
        **flags("death_is_dated"),
        **texts("previous_id"),
    },
    # The base scenario's flows at a whole number of years that are in advance, and so belong to the year that follows.
    "opening_flows": {"year": "INTEGER", **numbers("benefits", "premiums", "expenses")},
    # The factors of a scenario that was given as a grid. No sex means both, and the last age and year continue.
    "scenario_factors": {**texts("scenario", "sex"), "age": "INTEGER", "year": "INTEGER", **numbers("factor")},
    # The segments that the run file names. `definition` is JSON.
    "segments": {**texts("segment_name"), "position": "INTEGER", **texts("definition")},
    # A run that names no segment, and values policies alone or a plan alone, has none of these four.
    "segment_values": texts("segment_name") | FORMAT_1["results"],
    "segment_cashflows": texts("segment_name") | FORMAT_1["cashflows"],
    "segment_changes": {**texts("segment_name"), "position": "INTEGER", **texts("step"), **numbers("amount")},
    "segment_flows": texts("segment_name") | FORMAT_1["flows"],
    # Of select tables: the factor on `mortality_rates` at that attained age, so many completed years after entry.
    "select_factors": {**texts("table", "sex"), "duration": "INTEGER", "age": "INTEGER", **numbers("factor")},
    "segment_scr": {**texts("regime", "segment_name", "module"), **numbers("amount")},
    # The lapse result of the stored walk, for each segment that has one.
    "change_lapses": {
        **texts("segment_name"),
        **numbers("persistency", "exits", "actual_surrenders", "expected_surrenders"),
        **counts("lapses"),
        **numbers("expected_lapses"),
    },
    "lapse_experience": {**texts("segment_name"), "policy_year": "INTEGER", **_LAPSED},
    "lapse_experience_summary": texts("segment_name") | _LAPSED,
    "accounting_provisions": {**texts("policy_id", "segment_name"), **_PROVIDED, **texts("rule")},
    "accounting_summary": {
        **texts("segment_name"),
        "position": "INTEGER",
        **_PROVIDED,
        **numbers("mean_technical_rate", "mean_rate", "reserved_rate", "max_rate", "earned_yield", "earned_yield_cost"),
        **flags("on_curve", "at_earned_yield"),
    },
    "accounting_previous": {**texts("previous_run_id", "segment_name"), **numbers("provision")},
    "accounting_bridge": {**texts("segment_name", "step"), "position": "INTEGER", **numbers("amount")},
    "accounting_cashflows": {**texts("segment_name"), "year": "INTEGER", **numbers("benefits", "loadings", "premiums")},
    "flat_equivalents": {**texts("scenario"), **numbers("q_change"), **texts("reason")},
    "life_expectancy": {**texts("scenario", "sex"), "age": "INTEGER", **numbers("years")},
    "break_even": {**texts("risk"), **numbers("shock"), **texts("reason")},
    # By `position` in `holdings`: the payments that a file gave, for a unit of nominal; and the kept columns.
    "holding_flows": {"position": "INTEGER", **days("date"), **numbers("share")},
    "holding_labels": {"position": "INTEGER"},
    "surplus_moves": {**texts("move"), **numbers("short_shift", "long_shift", "surplus", "surplus_change")},
    "matching_tests": {**texts("segment_name"), **_MATCH_TESTED, **numbers("reserved_rate")},
    "matching_scenarios": {**texts("segment_name", "scenario"), **_MATCH_TESTED},
    "matching_balance": {
        **texts("segment_name"),
        **days("month"),
        **numbers("receipts", "payments", "balance", "lowest_allowed"),
    },
    "matching_durations": {
        **texts("segment_name", "measure"),
        **numbers("point", "receipts", "payments", "ratio"),
        **flags("passed"),
    },
    "matching_left_out": {**texts("segment_name", "bond_id"), **numbers("market_value"), **texts("reason")},
    "surrenders": {**texts("segment_name", "scenario"), **numbers("pv", "duration")},
    # For a unit of the amount of each cohort that has lapse rates, with the share that leaves in a mass lapse.
    "surrender_values": {**counts("cohort"), **numbers("value", "mass")},
    "due_today": {**texts("leg"), **numbers("counted", "taken_as_paid")},
    # The policies behind the step `deaths` of the run's stored walk.
    "change_deaths": {**texts("policy_id", "life"), **days("death_date"), **numbers("value_before", "value_after")},
    # What the mortality result of the stored walk needs: its claims, and the part of two steps that has no cause.
    "change_mortality": numbers("exits", "staying_in_service", "actual_claims", "expected_claims", "claims_on_exits"),
    # The members of whom `members` does not say all, as the file gave them, and the kept columns.
    "member_events": {
        **texts("member_id", "status", "sex"),
        **days("birth_date", "entry_date"),
        **numbers("salary", "pension"),
        **days("death_date", "exit_date"),
        **texts("previous_id", "outcome"),
        **flags("is_valued"),
        **days("died_on", "left_on", "ended_on"),
        **numbers("earned", "spouse_pension"),
    },
}

_POSITION: Columns = {
    **texts("regime"),
    **flags("is_main"),
    **numbers("assets", "best_estimate", "risk_margin", "own_funds", "scr", "ratio"),
}
# The years ahead, and a company's whole solvency position.
LATER_TABLES |= {
    "outlook": {
        **texts("scenario"),
        "year": "INTEGER",
        **numbers("assets", "liabilities", "surplus", "bonds", "cash", "shares_and_property", "premiums"),
    },
    "solvency_position": {
        **_POSITION,
        **numbers("mcr", "mcr_ratio", "other_assets", "other_liabilities", "capital_at_risk"),
        **numbers("linear_mcr", "combined_mcr", "surrender_value", "best_estimate_with_options"),
    },
    "solvency_outlook": {"year": "INTEGER", **_POSITION, **numbers("market", "life", "basic", "operational", "tax")},
    "solvency_changes": {
        **texts("previous_run_id", "regime"),
        "position": "INTEGER",
        **texts("figure", "part", "step"),
        **numbers("amount", "ratio"),
    },
    "scr_holdings": {
        **texts("regime"),
        "position": "INTEGER",
        **texts("bond_id", "kind", "issuer", "issuer_kind"),
        "credit_step": "INTEGER",
        **numbers("market_value", "duration"),
        **texts("module"),
        **numbers("factor", "charge"),
    },
    "scr_issuers": {
        **texts("regime", "issuer", "exposure", "name"),
        "credit_step": "INTEGER",
        **numbers("market_value", "threshold", "factor", "charge"),
    },
}

STUDY = ("experience", "experience_summary", "experience_deviations", "experience_fit", "experience_study")
LATER_TABLES |= {f"{name}_by_business": texts("business") | LATER_TABLES[name] for name in STUDY}

LATER_COLUMNS: dict[str, Columns] = {
    "cohorts": {
        **numbers("death_benefit_share", "death_step_share", "death_floor_share"),
        **dict.fromkeys(("escalation_month", "premium_frequency"), "TINYINT"),
        **flags("indexed", "spouse_dead"),
        **texts("standing", "pricing_table", "segment_name"),
        **numbers("technical_rate", "later_technical_rate", "surrender_value_share", "loan_rate"),
        **days("technical_rate_until", "entry_date"),
    },
    "plan_rules": days("as_of"),
    "basis": texts("accounting", "lapse"),
    **dict.fromkeys(("cashflows", "segment_cashflows"), numbers("surrenders")),
    "scr_run_off": numbers("lapse_up", "lapse_down", "lapse_mass", "lapse"),
    "holdings": {
        "position": "INTEGER",
        **texts("kind", "issuer", "issuer_kind", "rating"),
        "credit_step": "INTEGER",
        **days("maturity_date"),
        **texts("day_count", "segment_name"),
        **numbers("accrued_interest", "index_ratio", "inflation", "book_yield", "modified_duration", "spread_duration"),
    },
    "warnings": numbers("yearly_at_stake", "insured_at_stake"),
    "plan_funding": numbers("fund_value", "deficit"),
    **dict.fromkeys(("birth_year_values", "product_values", "kept_values"), numbers("yearly_amount", "sum_insured")),
    "change_deaths": {**texts("event"), **numbers("claim")},
}

TABLES: dict[str, Columns] = {
    name: columns | LATER_COLUMNS.get(name, {}) for name, columns in (FORMAT_1 | LATER_TABLES).items()
}

# The tables that grow with the number of people, and that pruning removes.
DETAIL = (
    "policies",
    "cohorts",
    "cohort_values",
    "members",
    "plan_members",
    "policy_events",
    "accounting_provisions",
    "change_deaths",
    "surrender_values",
    "member_events",
    "segment_flows",  # it does not grow, but is the size of `flows` for each segment
)
