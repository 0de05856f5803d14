"""The recursion x_t = h x_{t-1} + d_t, without a Python step for each period."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ..solvers.algebra.powers import thin

_BLOCK = 16


class LinearFilter:
    """Turns d (state, period, path) into x, from x_{-1} = 0. The argument may be overwritten.

    The quick ways use powers of h, which lose their digits if h is ill-conditioned. Unless a bound
    rules that out, their result is put back into the recursion. If it misses, the recursion is run
    a period at a time.
    """

    def __init__(self, transition: np.ndarray) -> None:
        self._transition = transition
        self._powers = [transition]
        self._quick = 0 < len(transition) <= 64

    def __call__(self, forcing: np.ndarray) -> np.ndarray:
        count, periods, paths = forcing.shape
        if self._quick and paths <= 64 and periods > 2:
            if paths == 1 and periods > 32 * _BLOCK and count <= 8:
                path = self._by_blocks(forcing[:, :, 0])[:, :, None]
            else:
                flat = forcing.reshape(count, periods * paths).copy()
                path = _by_doubling(self._squares(periods), flat, paths).reshape(forcing.shape)
            if self._cannot_cancel or self._follows_recursion(path, forcing):
                return path
            self._quick = False
        transition = thin(self._transition)
        for t in range(1, periods):
            forcing[:, t] += transition @ forcing[:, t - 1]
        return forcing

    def _squares(self, periods: int) -> list[np.ndarray]:
        """h, h^2, h^4, ..., as far as so many periods need, or until nothing is left."""
        powers = self._powers
        while 2 ** len(powers) < periods and np.abs(powers[-1]).max() > 1e-150:
            powers.append(powers[-1] @ powers[-1])
        return powers

    @cached_property
    def _cannot_cancel(self) -> bool:
        """Whether the powers of |h| stay bounded, and with them the errors in those of h.

        They do if I - |h|, give or take a unit root, has a positive inverse.
        """
        count = len(self._transition)
        gap = 1.00001 * np.eye(count) - np.abs(self._transition)
        _, _, sums, failed = lapack.dgesv(gap, np.ones(count))
        return not failed and sums.min() > 0

    def _follows_recursion(self, path: np.ndarray, forcing: np.ndarray) -> bool:
        """Whether each state does so to rounding. A long path is sampled, out of step with 2^k."""
        count, step = len(path), 1 if path.shape[1] <= 256 else 13
        before = path[:, :-1:step].reshape(count, -1)
        driven = forcing[:, 1::step].reshape(count, -1)
        missed = path[:, 1::step].reshape(count, -1) - driven - self._transition @ before
        sizes = np.abs(np.concatenate([missed, before, driven])).max(axis=1).reshape(3, count)
        terms = sizes[1] + np.abs(self._transition) @ sizes[1] + sizes[2]
        return bool((sizes[0] <= 1e-13 * terms).all())

    @cached_property
    def _block_matrices(self) -> tuple[np.ndarray, np.ndarray]:
        """A block's path from its own forcing and from the state before it."""
        count = len(self._transition)
        powers = [np.eye(count)]
        for _ in range(_BLOCK):
            powers.append(self._transition @ powers[-1])
        gaps = np.subtract.outer(np.arange(_BLOCK), np.arange(_BLOCK))
        own = np.array(powers)[np.abs(gaps)] * (gaps >= 0)[:, :, None, None]
        own = own.transpose(3, 1, 2, 0).reshape(count * _BLOCK, -1)
        return own, np.array(powers[1:]).transpose(2, 1, 0).reshape(count, -1)

    def _by_blocks(self, forcing: np.ndarray) -> np.ndarray:
        """One matrix product within the blocks, which leaves a short recursion between them."""
        own, inherited = self._block_matrices
        count, periods = forcing.shape
        padded = np.zeros((count, -(-periods // _BLOCK), _BLOCK))
        padded.reshape(count, -1)[:, :periods] = forcing
        blocks = padded.transpose(1, 0, 2).reshape(-1, count * _BLOCK) @ own
        ends = _by_doubling(
            self._squares(periods)[_BLOCK.bit_length() - 1 :],
            blocks[:-1, _BLOCK - 1 :: _BLOCK].T.copy(),
            1,
        )
        blocks[1:] += ends.T @ inherited
        return blocks.reshape(-1, count, _BLOCK).transpose(1, 0, 2).reshape(count, -1)[:, :periods]


def _by_doubling(powers: list[np.ndarray], flat: np.ndarray, lag: int) -> np.ndarray:
    """In log2(periods) steps, where a period is `lag` columns. `powers` are h, h^2, h^4, ..."""
    for power in powers:
        if lag >= flat.shape[1]:
            break
        flat[:, lag:] += power @ flat[:, :-lag]
        lag *= 2
    return flat
