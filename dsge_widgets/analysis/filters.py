"""The recursion x_t = h x_{t-1} + d_t, without a Python step for each period."""

from functools import cached_property

import numpy as np

_BLOCK = 16


class LinearFilter:
    """Turns d (state, period, path) into x, from x_{-1} = 0. The argument may be overwritten."""

    def __init__(self, transition: np.ndarray) -> None:
        self._transition = transition

    def __call__(self, forcing: np.ndarray) -> np.ndarray:
        count, periods, paths = forcing.shape
        if paths > 64:
            for t in range(1, periods):
                forcing[:, t] += self._transition @ forcing[:, t - 1]
            return forcing
        if paths == 1 and periods > 32 * _BLOCK and 0 < count <= 8:
            return self._by_blocks(forcing[:, :, 0])[:, :, None]
        flat = forcing.reshape(count, periods * paths)
        return _by_doubling(self._transition, flat, paths).reshape(forcing.shape)

    @cached_property
    def _block_matrices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A block's path from its own forcing and from the state before it, and h^_BLOCK."""
        count = len(self._transition)
        powers = [np.eye(count)]
        for _ in range(_BLOCK):
            powers.append(self._transition @ powers[-1])
        gaps = np.subtract.outer(np.arange(_BLOCK), np.arange(_BLOCK))
        own = np.array(powers)[np.abs(gaps)] * (gaps >= 0)[:, :, None, None]
        own = own.transpose(3, 1, 2, 0).reshape(count * _BLOCK, -1)
        return own, np.array(powers[1:]).transpose(2, 1, 0).reshape(count, -1), powers[-1]

    def _by_blocks(self, forcing: np.ndarray) -> np.ndarray:
        """One matrix product within the blocks, which leaves a short recursion between them."""
        own, inherited, leap = self._block_matrices
        count, periods = forcing.shape
        padded = np.zeros((count, -(-periods // _BLOCK), _BLOCK))
        padded.reshape(count, -1)[:, :periods] = forcing
        blocks = padded.transpose(1, 0, 2).reshape(-1, count * _BLOCK) @ own
        ends = _by_doubling(leap, blocks[:-1, _BLOCK - 1 :: _BLOCK].T.copy(), 1)
        blocks[1:] += ends.T @ inherited
        return blocks.reshape(-1, count, _BLOCK).transpose(1, 0, 2).reshape(count, -1)[:, :periods]


def _by_doubling(transition: np.ndarray, flat: np.ndarray, lag: int) -> np.ndarray:
    """In log2(periods) steps, where a period is `lag` columns."""
    while lag < flat.shape[1] and np.abs(transition).max(initial=0) > 1e-200:
        flat[:, lag:] += transition @ flat[:, :-lag]
        transition, lag = transition @ transition, 2 * lag
    return flat
