"""Sigma from a sample that arrives in chunks."""

from copy import deepcopy
from typing import Any, Self

import numpy as np

from grouprange.data.arrays import as_numbers
from grouprange.data.cut import Cut, Cutter, blocks, first_present, present
from grouprange.data.matrix import Matrix
from grouprange.data.samples import EXCERPT_VALUES, INFINITE, Numbers, Series, Totals
from grouprange.errors import InputError, whole_number
from grouprange.estimation.checks import Evidence, doubts
from grouprange.estimation.methods import METHODS, fit_totals
from grouprange.estimation.model import check_fittable, model_of, refit
from grouprange.estimation.order import Trend
from grouprange.estimation.result import Estimate, Question
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.estimation.sigma import best_cut
from grouprange.theory.families.lookup import DistLike, family_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import checked_size, checked_trim, least_size
from grouprange.theory.inference import Alternative
from grouprange.theory.planning import MAX_N

_METHOD = METHODS["weighted-range"]


class Accumulator:
    """Takes an ordered sample in chunks, in constant memory, and answers as `estimate` would.

    Parameters
    ----------
    n : int, optional
        The number of values to come, not counting missing ones. The optimal cut depends on it.
    size : int, optional
        A fixed subgroup size, in place of `n`.
    dist : str or SciPy distribution, default "normal"
        As in `estimate`. A shape is fitted to the first values, which `n` cuts as for the normal.
    trim : int, default 0
        Drop this many values from each end of every subgroup.

    Raises
    ------
    InputError
        Unless exactly one of `n` and `size` is given.

    Examples
    --------
    >>> import grouprange as gr
    >>> stream = gr.Accumulator(size=3)
    >>> stream.update([9.8, 10.4, 10.1, 12.0]).update([11.1, 11.7]).estimate().partition
    {3: 2}
    """

    def __init__(
        self,
        *,
        n: int | None = None,
        size: int | None = None,
        dist: DistLike = "normal",
        trim: int = 0,
    ) -> None:
        self._asked, self._trim = asked_to_fit(dist), checked_trim(trim)
        self._family = NORMAL if self._asked else family_of(dist)
        if self._asked:
            check_fittable(_METHOD, self._trim)
        if size is not None and n is None:
            size = checked_size(size, self._trim)
            self._partition = {size: MAX_N}
        elif n is not None and size is None:
            n = whole_number("n", n, least_size(self._trim), MAX_N)
            self._partition = best_cut(self._family, self._trim, n)
        else:
            raise InputError("give one of n, the number of values to come, and a fixed size")
        self._size, self._awaited = size, n or 0
        self._cutter, self._totals, self._trend = Cutter(self._partition), Totals(), Trend()
        self._head: Numbers = np.empty(0)  # the first values as they are cut, for the notes

    def __repr__(self) -> str:
        count = self._totals.counts.total()
        name = self._asked or self._family.name
        return f"<Accumulator for {name} data, holding {count:,} subgroups>"

    def update(self, values: Any) -> Self:
        """Add the next values. A chunk that is refused changes nothing.

        Parameters
        ----------
        values : array_like
            A flat run of values, with NaN for a missing one.

        Returns
        -------
        Accumulator
            This one.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.Accumulator(size=2).update([1.0, 1.4, 0.9, 1.2])
        <Accumulator for normal data, holding 2 subgroups>
        """
        chunk = np.atleast_1d(as_numbers(values, "values"))
        if chunk.ndim != 1:
            raise InputError(f"the chunk has {chunk.ndim} dimensions; give a flat run of values")
        odd = [block[~np.isfinite(block)] for block in blocks(chunk)]
        if any(np.isinf(block).any() for block in odd):
            raise InputError(INFINITE)
        dropped = 0 if self._size else sum(map(len, odd))
        if not self._size:
            if (excess := len(chunk) - dropped - self._awaited) > 0:
                raise InputError(f"this chunk goes {excess:,} past n; give the true n, or a size")
            self._awaited -= len(chunk) - dropped
        self._totals.missing += dropped
        self._trend.feed(chunk)
        for block in map(present, blocks(chunk)) if dropped else [chunk]:
            self._head = np.r_[self._head, block[: EXCERPT_VALUES - len(self._head)]]
            for matrix in self._cutter.feed(block):
                self._totals.merge(Matrix(matrix).totals("range", self._trim))
        return self

    def merge(self, other: "Accumulator") -> Self:
        """Add another accumulator's subgroups to this one's.

        Parameters
        ----------
        other : Accumulator
            With the same `dist` and `trim`. Both must hold whole subgroups.

        Returns
        -------
        Accumulator
            This one.

        Examples
        --------
        >>> import grouprange as gr
        >>> first, second = (gr.Accumulator(size=2).update([1.0, x]) for x in (1.4, 0.7))
        >>> first.merge(second).estimate().n
        4
        """
        if other._assumptions() != self._assumptions():
            raise InputError("the accumulators differ in dist or trim; build them alike")
        if len(self._cutter.remainder) or len(other._cutter.remainder) or other._awaited:
            raise InputError(
                "only whole subgroups merge; give each accumulator the rest of its values"
            )
        other._trend.note()  # refuses a sorted part
        self._totals.merge(other._totals)
        if not len(self._head) and other._size == self._size is not None:
            self._head = other._head
        return self

    def estimate(
        self,
        *,
        level: float = 0.95,
        alternative: Alternative = "two-sided",
        sigma0: float | None = None,
    ) -> Estimate:
        """The estimate so far. With `n`, all the values must have arrived.

        Parameters
        ----------
        level, alternative, sigma0
            As in `estimate`.

        Returns
        -------
        Estimate

        Examples
        --------
        >>> import grouprange as gr
        >>> round(gr.Accumulator(size=2).update([1.0, 1.4, 0.9, 1.2]).estimate().sigma, 3)
        0.31
        """
        if self._awaited:
            raise InputError(
                f"{self._awaited:,} of the n values haven't arrived (missing ones don't count);"
                " add them, or give the true n"
            )
        totals = deepcopy(self._totals)
        if len(last := self._cutter.remainder):
            totals.merge(Matrix(last[None, :]).totals("range", self._trim))
        head = Series(self._head, self._size)
        model = model_of(self._asked or self._family, head, _METHOD, self._trim, None)
        fit = fit_totals(_METHOD, totals, model.family, self._trim)
        evidence = Evidence(
            sigma=fit.sigma,
            family=model.family,
            trim=self._trim,
            excerpt=Cut(head, lambda _: self._partition).excerpt(),
            totals=totals,
            head=first_present(self._head),
            trend=self._trend,
            shape=model.shape,
            refit=refit(_METHOD, self._trim),
        )
        question = Question(level, alternative, sigma0)
        return question.answer(fit, _METHOD, model, self._trim, doubts(evidence))

    def _assumptions(self) -> tuple[object, ...]:
        """Enough to tell families apart, even two that share a name."""
        return self._asked, self._trim, self._family.name, self._family.mean / self._family.sd
