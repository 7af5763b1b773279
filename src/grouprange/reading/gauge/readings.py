"""Which of a gauge study's columns may hold readings."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from grouprange.reading.gauge import evidence
from grouprange.reading.gauge.derived_rows import is_plainly_summary
from grouprange.reading.gauge.factors import Factor
from grouprange.reading.gauge.header import split_heading
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.words import vocabulary
from grouprange.results import Floats

_SUMMARY_COLUMNS, _FEWEST_SUMMARISED = 3, 3
_ROWS_FOR_BALANCE = 12  # in fewer, coarse readings may recur equally often by chance


def candidates(survey: Survey, others: list[Profile]) -> list[Profile]:
    numeric = [p for p in others if _may_be_readings(p)]
    if not numeric:
        return []
    fullest = max(numeric, key=lambda p: p.text.count())
    numeric = [p for p in numeric if not _stands_apart(p, fullest)]
    kept: list[Profile] = []
    for profile in numeric:
        leads = profile.column.heading or not kept  # with no headings, labels come first
        if not (leads and _holds_labels(survey, profile)) or _is_coarse(profile, numeric):
            kept.append(profile)
    return kept or numeric[-1:]


def likeliest(numeric: list[Profile], has_trial: bool) -> list[Profile]:
    """A series of columns, or else those that are called values or look most like them."""
    repeats = Counter(map(stem_of, numeric))
    series = [p for p in numeric if _is_numbered(p)]
    series = series or [p for p in numeric if repeats[stem_of(p)] > 1]
    series = [p for p in series if p.column.heading or len(series) == len(numeric)]
    named = [p for p in numeric if p.means(vocabulary.VALUE)]
    are_trials = not has_trial and not any(map(stem_of, series))
    if len(series) > 1 and (are_trials or not named):
        return series if series[0].column.heading else _without_summaries(series)
    unlike_labels = [p for p in numeric if p.role not in NAMING or _is_coarse(p, numeric)]
    varied = [p for p in unlike_labels if p.role is not Role.CONSTANT]
    return named or [p for p in varied if not p.computed] or unlike_labels or numeric


def _without_summaries(series: list[Profile]) -> list[Profile]:
    """With no headings, only their numbers tell a form's last columns from its readings."""
    for end in range(max(len(series) - _SUMMARY_COLUMNS, _FEWEST_SUMMARISED), len(series)):
        block = matrix_of(series[:end]).T
        if all(is_plainly_summary(p.numbers, block) for p in series[end:]):
            return series[:end]
    return series


def series_among(numeric: list[Profile]) -> list[list[Profile]]:
    """Sets like Length 1 to Length 3."""
    sets = defaultdict(list)
    for profile in numeric:
        sets[stem_of(profile)].append(profile)
    return [columns for columns in sets.values() if len(columns) > 1]


def stem_of(profile: Profile) -> str:
    return split_heading(profile.column.heading)[0]


def matrix_of(columns: Sequence[Profile]) -> Floats:
    """Their numbers, as evidence of the design: without a template's zeros or unused columns."""
    numbers = np.column_stack([p.numbers for p in columns])
    numbers[~np.isfinite(numbers)] = np.nan
    if evidence.zero_is_far(numbers):
        numbers[numbers == 0] = np.nan
    used = np.isfinite(numbers).any(axis=0)
    return numbers[:, used] if used.any() else numbers


def _is_numbered(profile: Profile) -> bool:
    return split_heading(profile.column.heading)[1]


def _may_be_readings(profile: Profile) -> bool:
    if not profile.numeric or profile.means(vocabulary.NOTES):
        return False
    if profile.means(vocabulary.VALUE) or _is_numbered(profile):
        return True
    # The last word, since "Max trial 1" is a reading and "Ann's range" is not.
    last = vocabulary.bare(profile.column.heading).rpartition(" ")[2]
    derived = profile.means(f"(?:{vocabulary.DERIVED}|reference|ref|master)(?: value)?") or (
        len(last) > 1 and vocabulary.means(last, f"(?:{vocabulary.DERIVED}|{vocabulary.TOTAL})")
    )
    counts = profile.role is Role.LABEL and (profile.counts_rows or profile.is_run_order)
    is_label = profile.named_as_label and profile.role is not Role.MEASUREMENT
    return not (derived or counts or is_label)


def _stands_apart(profile: Profile, fullest: Profile) -> bool:
    """A few numbers, none of them in a row of readings, are a form's details and results."""
    is_beside = profile.text.is_not_null() & fullest.text.is_not_null()
    return 2 * profile.text.count() < fullest.text.count() and not is_beside.any()


def _is_coarse(profile: Profile, numeric: list[Profile]) -> bool:
    """Whole readings may come in runs as labels do; but they lie close to their neighbours."""
    whole = [p for p in numeric if p.role is Role.MEASUREMENT and not (p.present % 1).any()]
    if profile.role is not Role.LABEL or len(whole) < 2:
        return False
    gaps = np.abs(matrix_of(whole) - profile.numbers[:, None])
    return bool(np.nan_to_num(gaps).mean() < profile.present.std() / 2)


def _holds_labels(survey: Survey, profile: Profile) -> bool:
    """Whole numbers that recur equally often, in whatever order, were planned and not measured."""
    if profile.means(vocabulary.VALUE) or _is_numbered(profile) or (profile.present % 1).any():
        return False
    factor = Factor.of(survey, profile.column)
    if not factor.is_balanced:
        return False
    if profile.role is Role.LABEL or survey.is_merged(profile.column):
        return True
    if factor.is_counter and not np.ptp(factor.counts) and profile.column.heading:
        return True
    is_even = np.ptp(factor.counts) <= 1 < factor.counts.min() - 1
    return bool(is_even and len(factor.codes) >= _ROWS_FOR_BALANCE)
