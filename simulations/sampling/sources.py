"""Where a run's uniform numbers come from: random streams, or scrambled Sobol points."""

from collections.abc import Sequence

import numpy as np

from simulations.arrays import Floats
from simulations.sampling.streams import Keys, StreamName, keyed_uniforms, stream_seed, uniforms

REPLICATES = 16
"""Draw n belongs to replicate n % 16. Their scatter gives the sampling error of any source."""
STUDENT_95 = 2.131
"""The 97.5 % point of Student's t with 15 degrees of freedom."""

_MAX_DIMENSIONS = 500
_BITS = 30
_LOW_BITS = 10


class RandomSource:
    """Pseudo-random uniform numbers by stream name. Sources with other labels are independent."""

    def __init__(self, seed: int, label: StreamName = ()) -> None:
        self._seed, self._label = seed, label

    def shared(self, name: StreamName, draws: range) -> Floats:
        """The uniform numbers of one stream, shape (draws,)."""
        return uniforms(self._seed, (*self._label, *name), draws)

    def each(self, name: StreamName, keys: Keys, draws: range) -> Floats:
        """Independent uniform numbers for each key, shape (keys, draws)."""
        return keyed_uniforms(stream_seed(self._seed, (*self._label, *name)), keys, draws)


class RecordingSource(RandomSource):
    """A source that records the names of the shared streams that are read, and returns 0.5."""

    def __init__(self) -> None:
        super().__init__(0)
        self.names: dict[StreamName, None] = {}

    def shared(self, name: StreamName, draws: range) -> Floats:
        self.names[name] = None
        return np.full(len(draws), 0.5)


class SobolPoints:
    """A scrambled Sobol sequence with a dimension per stream, and a digital shift per replicate."""

    def __init__(self, seed: int, names: Sequence[StreamName], draws: int) -> None:
        # SciPy takes longer to import than a point estimate takes in all.
        from scipy.stats import qmc

        self.dimension = {name: n for n, name in enumerate(names[:_MAX_DIMENSIONS])}
        generator = np.random.default_rng(stream_seed(seed, ("sobol",)))
        engine = qmc.Sobol(max(len(self.dimension), 1), bits=_BITS, rng=generator)
        # The sequence is linear under exclusive or, so two short tables give any of its points.
        run = 2**_LOW_BITS
        first = (engine.random(run) * 2**_BITS).astype(np.uint32)
        starts = [first[0]]
        for _ in range(draws // (REPLICATES * run)):
            starts.append((engine.random(run)[0] * 2**_BITS).astype(np.uint32))
        self._starts, self._steps = np.array(starts).T.copy(), (first ^ first[0]).T.copy()
        self._shifts = generator.integers(2**_BITS, size=(engine.d, REPLICATES), dtype=np.uint32)

    def along(self, name: StreamName, draws: range) -> Floats:
        """The coordinates in one stream's dimension, shape (draws,), between 0 and 1."""
        axis, first = self.dimension[name], draws.start // REPLICATES
        numbers = np.arange(first, -(-draws.stop // REPLICATES))
        points = (
            self._starts[axis, numbers >> _LOW_BITS] ^ self._steps[axis, numbers % 2**_LOW_BITS]
        )
        shifted = (points[:, np.newaxis] ^ self._shifts[axis]).ravel()
        return (shifted[draws.start - first * REPLICATES :][: len(draws)] + 0.5) * 2.0**-_BITS


class SobolSource(RandomSource):
    """A source that takes its shared streams from Sobol points.

    Draws per object stay pseudo-random: in thousands of dimensions, Sobol points gain nothing.
    """

    def __init__(self, points: SobolPoints, seed: int, label: StreamName = ()) -> None:
        super().__init__(seed, label)
        self._points = points

    def shared(self, name: StreamName, draws: range) -> Floats:
        if (*self._label, *name) in self._points.dimension:
            return self._points.along((*self._label, *name), draws)
        return super().shared(name, draws)
