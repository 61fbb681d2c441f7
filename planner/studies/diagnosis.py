"""The papers' diagnostics of a history of calls, with what each means for staffing."""

import math
from datetime import datetime, timedelta

import numpy as np

from planner.result.diagnostics import (
    BetweenDays,
    BrownZhao,
    Diagnostics,
    Exponent,
    GammaPoisson,
    GammaShape,
    Histogram,
    PeriodTest,
    StandardizedErrors,
    WithinDay,
)
from planner.studies.history.hours import NAMES
from requirements_models.demand import diagnostics
from requirements_models.demand.diagnostics import ErrorTest, Link, ShapeFit
from requirements_models.demand.overdispersion_fit import OverdispersionFit, fit_overdispersion
from requirements_models.terms import Floats

# A forecast from a few weeks of pure chance has errors about a tenth wider than chance itself.
WIDER_THAN_CHANCE = 1.2
# Tests at the 1% level fail now and then by luck, but seldom in this share.
MORE_THAN_LUCK = 0.05
STRONG_LINK = 0.5


def _meaning_of_of_errors(test: ErrorTest) -> str:
    if test.sd > WIDER_THAN_CHANCE:
        return (
            f"Past forecasts missed by {test.sd:.1f} times what chance alone would cause, so "
            "staffing as if the forecast were exact will miss the target more often than promised."
        )
    if _are_many(test.rejected, test.tested):
        return (
            f"Past forecasts were steadily too high or too low at {test.rejected} of {test.tested} "
            "times of the week, so those times get too many agents or too few."
        )
    return (
        "Past forecasts missed by little or no more than chance alone would cause, so a better "
        "forecast would save few agents."
    )


def _meaning_of_of_shape(fit: ShapeFit, about: str) -> str:
    """`about` names what the calls were compared with."""
    if not fit.cv:
        return (
            f"Calls stray from {about} no more than chance explains, which gives no reason for "
            "extra agents."
        )
    found = f"Chance aside, a period's demand is typically {fit.cv:.1%} above or below {about}"
    if 1 + fit.mean * fit.cv**2 > WIDER_THAN_CHANCE**2:
        return f"{found}, so it takes more agents than a formula for a known volume gives."
    return f"{found}, which is small beside chance at your volume and takes few extra agents."


def _meaning_of_of_brown_zhao(rejected: int, tested: int) -> str:
    found = (
        f"At {rejected} of {tested} times of the week, calls differ between weeks by more than "
        "chance explains"
    )
    if _are_many(rejected, tested):
        return f"{found}, so staffing those times for an average week will often leave you short."
    return f"{found}, which is too few to speak against staffing for an average week."


def _meaning_of_of_exponent(c: float) -> str:
    margin = f"a period with twice the calls needs about {2**c - 1:.0%} more spare agents"
    if c > 0.5:
        return (
            f"Busy periods swing more than the usual formulas assume, so {margin}, where they "
            f"allow {2**0.5 - 1:.0%}."
        )
    return f"Swings are not seen to grow faster than the usual formulas assume, so {margin}."


def _meaning_of_of_gamma_poisson(fit: OverdispersionFit) -> str:
    found = (
        f"The planner's picture of busy and quiet days fits {fit.tested - fit.rejected} of "
        f"{fit.tested} times of the week"
    )
    if fit.gamma_is_reasonable:
        return f"{found}, so it is a fair basis for deciding how many spare agents to have."
    return (
        f"{found}, so look for holidays, outages or a trend before you rely on its number of "
        "spare agents."
    )


def _meaning_of_of_within_day(link: Link, split: str) -> str:
    if not link.is_significant:
        return (
            f"Calls before {split} show no clear link with the rest of the day, so a busy start "
            "is a weak reason to add agents."
        )
    found = f"A day that is above forecast before {split} {_how_often(link)}"
    if link.correlation < 0:
        return f"{found} falls below it afterwards, so a busy start is no reason to add agents."
    return f"{found} stays above it, so early calls are a guide to offering overtime or time off."


def _meaning_of_of_between_days(link: Link) -> str:
    if not link.is_significant:
        return (
            "One day's calls show no clear link with the next day's, so a busy day is a weak "
            "reason to change tomorrow's staffing."
        )
    found = f"A day above forecast is {_how_often(link)} followed by"
    if link.correlation < 0:
        return f"{found} one below it, so a busy day is no reason to add agents tomorrow."
    return f"{found} another, so after a busy day it is worth lining up extra agents for the next."


def _how_often(link: Link) -> str:
    return "usually" if abs(link.correlation) >= STRONG_LINK else "more often than not"


def _are_many(rejected: int, tested: int) -> bool:
    return rejected > max(MORE_THAN_LUCK * tested, 1)


def diagnose(
    history: Floats, past_forecasts: Floats, interval: int, start: datetime
) -> Diagnostics:
    """`history` has consecutive days (rows) of periods of `interval` seconds, from `start`.

    `past_forecasts` has the same shape, and was made without the calls that it forecasts. Both are
    NaN where nothing is known.
    """
    fit = fit_overdispersion(history, interval)
    about_forecasts = diagnostics.shape_about_forecasts(history, past_forecasts)
    return Diagnostics(
        standardized_errors=_errors(history, past_forecasts),
        gamma_shape=_shape(diagnostics.shape_about_means(history), "the average week"),
        forecast_gamma_shape=_shape(about_forecasts, "the forecast"),
        brown_zhao=_brown_zhao(history, interval, start),
        exponent=_exponent(fit),
        gamma_poisson=_gamma_poisson(fit),
        within_day=_within_day(history, past_forecasts, interval, start),
        between_days=_between_days(history, past_forecasts),
    )


def _errors(history: Floats, forecasts: Floats) -> StandardizedErrors | None:
    test = diagnostics.standardized_errors(history, forecasts)
    if test is None:
        return None
    return StandardizedErrors(
        mean=test.mean,
        sd=test.sd,
        tested=test.tested,
        rejected=test.rejected,
        histogram=Histogram(edges=tuple(test.edges.tolist()), counts=tuple(test.counts.tolist())),
        meaning=_meaning_of_of_errors(test),
    )


def _shape(fit: diagnostics.ShapeFit | None, about: str) -> GammaShape | None:
    if fit is None:
        return None
    return GammaShape(
        by_likelihood=fit.by_likelihood if math.isfinite(fit.by_likelihood) else None,
        by_moments=fit.by_moments if math.isfinite(fit.by_moments) else None,
        cv=fit.cv,
        meaning=_meaning_of_of_shape(fit, about),
    )


def _brown_zhao(history: Floats, interval: int, start: datetime) -> BrownZhao | None:
    periods = []
    for test in diagnostics.brown_zhao(history):
        moment = start + timedelta(days=test.row, seconds=test.period * interval)
        periods.append(
            PeriodTest(
                weekday=NAMES[moment.weekday()],
                time=f"{moment:%H:%M}",
                days=test.days,
                statistic=test.statistic,
                critical_value=test.critical_value,
            )
        )
    if not periods:
        return None
    rejected = sum(period.statistic > period.critical_value for period in periods)
    return BrownZhao(
        share_rejected=rejected / len(periods),
        periods=tuple(sorted(periods, key=lambda one: (NAMES.index(one.weekday), one.time))),
        meaning=_meaning_of_of_brown_zhao(rejected, len(periods)),
    )


def _exponent(fit: OverdispersionFit | None) -> Exponent | None:
    if fit is None:
        return None
    c = fit.overdispersion.exponent
    return Exponent(
        slope=fit.slope, r_squared=fit.r_squared, c=c, meaning=_meaning_of_of_exponent(c)
    )


def _gamma_poisson(fit: OverdispersionFit | None) -> GammaPoisson | None:
    if fit is None or not fit.tested:
        return None
    return GammaPoisson(
        tested=fit.tested, rejected=fit.rejected, meaning=_meaning_of_of_gamma_poisson(fit)
    )


def _within_day(
    history: Floats, forecasts: Floats, interval: int, start: datetime
) -> WithinDay | None:
    """The day is split where half its calls have come: an evening or night line has no noon."""
    so_far = np.nansum(history, axis=0).cumsum()
    split = int(np.abs(so_far - so_far[-1] / 2).argmin()) + 1
    link = diagnostics.link_within_days(history, forecasts, split)
    if link is None:
        return None
    time = f"{start + timedelta(seconds=split * interval):%H:%M}"
    return WithinDay(
        correlation=link.correlation,
        days=link.pairs,
        split=time,
        meaning=_meaning_of_of_within_day(link, time),
    )


def _between_days(history: Floats, forecasts: Floats) -> BetweenDays | None:
    link = diagnostics.link_between_days(history, forecasts)
    if link is None:
        return None
    return BetweenDays(
        correlation=link.correlation, pairs=link.pairs, meaning=_meaning_of_of_between_days(link)
    )
