"""Summaries, with totals only: a flow run's in Markdown for Prefect's UI, and a backfill's for the webhook."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from vitalicia_flows.alerts import Alert, redacted
from vitalicia_flows.operating import Outcome


def run_summary(outcome: Outcome) -> str:
    run, manifest = outcome.valuation.run, outcome.valuation.run.manifest
    set_aside = f", with {manifest.rejected:,} rows set aside" if manifest.rejected else ""
    stored = "stored" if outcome.valuation.is_new else "already in the store"
    lines = [
        f"# Valuation at {run.valuation_date}",
        "",
        f"Run {run.id}, {stored}: {manifest.policies:,} policies{set_aside}.",
        "",
        f"Report: {_literal(outcome.report) if outcome.report else 'none'}",
    ]
    tripped = outcome.tripped
    others = [warning for warning in map(str, outcome.warnings) if warning not in tripped]
    for heading, warnings in (("Guards tripped", tripped), ("Warnings", others)):
        if warnings:
            lines += ["", f"## {heading}", "", *(f"- {_literal(warning)}" for warning in warnings)]
    if (changes := run.table("changes").sort("position")).height:
        lines += ["", f"## Change since run {changes['previous_run_id'][0]}", "", "| Step | Amount |", "|---|--:|"]
        lines += [_row(step, [amount], ("z,.2f",)) for step, amount in changes.select("step", "amount").iter_rows()]
    lines += ["", "## Results", "", "| Scenario | Present value | Against base | Duration | Convexity |"]
    lines.append("|---|--:|--:|--:|--:|")
    results = run.table("results").select("scenario", "pv", "pv_change_ratio", "duration", "convexity")
    for name, *figures in results.iter_rows():
        lines.append(_row(name, figures, (",.2f", "+z.2%", ".4f", ".2f")))
    return "\n".join(lines) + "\n"


def failure_summary(message: str) -> str:
    return "\n\n".join(["# The valuation failed", *(_literal(line) for line in message.splitlines() if line.strip())])


def one_line(text: str) -> str:
    """Prefect also prints its logs, and users' text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _row(name: str, figures: list[float | None], formats: tuple[str, ...]) -> str:
    cells = ["" if figure is None else format(figure, spec) for figure, spec in zip(figures, formats, strict=True)]
    return f"| {_literal(name.replace('|', '¦'))} | {' | '.join(cells)} |"


def _literal(text: object) -> str:
    """A code span is the one place where Markdown makes no link, image or HTML of anything."""
    fence = "`" * (max(map(len, re.findall("`+", str(text))), default=0) + 1)
    return f"{fence} {one_line(str(text))} {fence}"


@dataclass
class Tally:
    dates: list[date]
    rows: list[tuple[date, str, str | None]] = field(default_factory=list)  # with the outcome, and the run's id
    _problems: list[str] = field(default_factory=list)
    _flagged: int = 0

    def failed(self, on: date, error: BaseException) -> None:
        self.rows.append((on, "failed", None))
        self._problems.append(f"{on} failed: {redacted(error).splitlines()[0]}")

    def valued(self, on: date, outcome: Outcome) -> str:
        made = outcome.valuation
        words = {
            "withdrawn": made.withdrawn,
            "held back": made.held_back,
            "stored": made.is_new,
            "restored": made.restored,
            "repeated": made.repeated,
        }
        word = next((word for word, applies in words.items() if applies), "unchanged")
        self.rows.append((on, word, made.run.id))
        if word in ("stored", "repeated") and outcome.tripped:
            self._flagged += 1
            self._problems += [f"{on}: {guard}" for guard in outcome.tripped]
        if outcome.report_failure:
            self._problems.append(f"{on} was stored, but has no report: {outcome.report_failure}")
        if outcome.publish_failure:
            self._problems.append(f"{on} was stored, but publishing failed: {outcome.publish_failure}")
        return word

    def alert(self) -> Alert | None:
        """None if nothing was done."""
        counts = Counter(outcome for _, outcome, _ in self.rows)
        if counts.keys() <= {"skipped", "unchanged"}:
            return None
        counts.update({"flagged by a guard": self._flagged, "not reached": len(self.dates) - len(self.rows)})
        said = ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items() if count)
        return Alert("backfill", f"backfill from {self.dates[0]} to {self.dates[-1]}: {said}.", self._problems)
