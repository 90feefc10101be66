"""The tables that change no figure: [schedule], [notify], [retention], [publish], [dask], [guards] and [report]."""

import re
from datetime import date, datetime, timedelta
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, SecretStr, StrictInt, StrictStr, StringConstraints, model_validator

from vitalicia.errors import suggestion
from vitalicia.settings.addresses import AnyAddress
from vitalicia.settings.fields import Day, NonNegative, Number, Section, or_one, refusing
from vitalicia.settings.files import is_absent

WEBHOOK_VARIABLE = "VITALICIA_WEBHOOK"
HEARTBEAT_VARIABLE = "VITALICIA_HEARTBEAT"
DASK_VARIABLE = "VITALICIA_DASK"
CRON_HINT = 'Give minute, hour, day, month and weekday: "0 4 * * *" is 04:00 every day.'
_HIGHEST_RATIO = 20

WebhookFormat = Literal["json", "slack", "teams", "google_chat"]
_Line = Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=200)]
_Paragraphs = Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=20_000)]


def _a_name(name: str) -> str:
    if not (name.isprintable() and re.fullmatch(r"[^\W_].{0,39}", name)):
        raise ValueError('give a name of at most 40 characters that starts with a letter or a digit, such as "ES".')
    return name


Entity = Annotated[_Line, AfterValidator(_a_name)]


def _cron_line(line: str) -> str:
    if len(line.split()) not in (5, 6):  # a sixth field holds seconds
        raise ValueError(f"'{line}' is not a cron line. {CRON_HINT}")
    return line


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = suggestion(name, available_timezones()) or ' Write it as "Europe/Madrid" or "UTC".'
        raise ValueError(f"'{name}' is not a time zone.{hint}") from None
    return name


def checked_webhook(url: SecretStr) -> SecretStr:
    if not re.fullmatch(r"https?://[^\s/]+(/\S*)?", url.get_secret_value()):
        raise ValueError("the address starts with https or http, a colon and two slashes, and has no spaces.")
    return url


def checked_scheduler(address: str) -> str:
    found = re.fullmatch(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):(\d{1,5})", address)
    if not found or int(found[4]) > 65535:
        raise ValueError(f"'{address}' is not a Dask scheduler's address. Write it as tcp://host:8786.")
    return address


class Patience(Section):
    """How long to wait for input files."""

    wait_minutes: Annotated[Number, Field(ge=0, le=7 * 24 * 60)] = 120
    settle_seconds: Annotated[Number, Field(ge=0, le=3600)] = 30  # unchanged for this long, a file is complete


class ScheduleSettings(Patience):
    cron: Annotated[str, AfterValidator(_cron_line)]
    timezone: Annotated[str, AfterValidator(_known_zone)]
    lag_days: Annotated[StrictInt, Field(ge=0, le=366)] = 0
    catch_up_days: Annotated[StrictInt, Field(ge=0, le=3660)] = 7  # how far back `serve` makes good what it missed
    # Of the deployment in Prefect. A length within the pattern would be slow to compile, at every start.
    name: Annotated[str, Field(pattern=r"^\w[\w .-]*$", max_length=100)] | None = None

    def valuation_date(self, scheduled: datetime) -> date:
        return scheduled.astimezone(ZoneInfo(self.timezone)).date() - timedelta(days=self.lag_days)


class NotifySettings(Section):
    webhook: Annotated[SecretStr, AfterValidator(checked_webhook)] | None = None
    format: WebhookFormat | None = None  # by default, told from the address
    heartbeat: Annotated[SecretStr, AfterValidator(checked_webhook)] | None = None

    @model_validator(mode="after")
    def _needs_a_key(self) -> Self:
        if all(setting is None for _, setting in self):
            raise ValueError("give webhook, or heartbeat.")
        return self


class RetentionSettings(Section):
    """For how long a run keeps its rows by policy."""

    days: Annotated[StrictInt, Field(ge=1, le=36_500)]
    month_ends: Annotated[StrictInt, Field(ge=0)] | None = None  # months, for each month's last run; None: for ever


class PublishSettings(Section):
    to: AnyAddress  # of a database or a bucket, or a folder
    tables: Annotated[tuple[StrictStr, ...], or_one(str), Field(min_length=1)] | None = None  # None: the usual views
    database_schema: Annotated[StrictStr, Field(min_length=1)] | None = None


class DaskSettings(Section):
    scheduler: Annotated[str, AfterValidator(checked_scheduler)]


_a_share = refusing(lambda limit: limit >= 1, "limits are decimals below 1. For {given}%, write {decimal}.")
_a_ratio = refusing(lambda least: least > _HIGHEST_RATIO, "the ratio is a decimal. For {given}%, write {decimal}.")
_Limit = Annotated[NonNegative, AfterValidator(_a_share)]


class GuardSettings(Section):
    max_policies_change: _Limit | None = None  # up or down, against the previous date's run
    max_pv_change: _Limit | None = None
    max_curve_age_days: Annotated[StrictInt, Field(ge=0)] | None = None
    experience: Literal[True, False, "lives", "amount"] | None = None  # whose interval must hold 1; true: both
    # The tests that each segment must pass; true: both.
    matching: Literal[True, False, "cashflow", "duration", "either"] | None = Field(None, exclude_if=is_absent)
    min_solvency_ratio: Annotated[NonNegative, AfterValidator(_a_ratio)] | None = None  # own funds over the SCR

    @model_validator(mode="after")
    def _needs_a_limit(self) -> Self:
        if all(limit is None or limit is False for _, limit in self):
            raise ValueError(f"give at least one of {', '.join(type(self).model_fields)}.")
        return self


class ReportSettings(Section):
    language: Literal["en", "es"] = "en"  # of the page that a run writes
    company: _Line = ""
    currency: Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=30)] = ""
    title: _Line = ""
    commentary: _Paragraphs | dict[Day, _Paragraphs] = ""  # by valuation date, so that it cannot outlive its month

    def commentary_on(self, day: date) -> str:
        return self.commentary if isinstance(self.commentary, str) else self.commentary.get(day, "")
