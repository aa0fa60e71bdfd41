"""Named random streams that can be read from any position.

A draw depends on the seed, the stream's name and the draw's number, and on nothing else. So a
result does not change with the chunk size, the order of the input or an added variant.
"""

import hashlib
import json
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from simulations.arrays import Floats

StreamName = tuple[str | int, ...]
Keys = NDArray[np.uint64]

# The constants of SplitMix64 (Steele, Lea and Flood 2014, doi:10.1145/2660193.2660195).
_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_ROUNDS = ((30, np.uint64(0xBF58476D1CE4E5B9)), (27, np.uint64(0x94D049BB133111EB)))


def stream_seed(seed: int, name: StreamName) -> int:
    """A stream's own seed, hashed from the run's seed and the stream's name."""
    return int.from_bytes(hashlib.sha256(json.dumps([seed, *name]).encode()).digest(), "little")


def generator(seed: int, *name: str | int) -> np.random.Generator:
    """A NumPy generator at the start of the named stream."""
    return np.random.Generator(np.random.PCG64(stream_seed(seed, name)))


def uniforms(seed: int, name: StreamName, draws: range) -> Floats:
    """Uniform numbers on [0, 1), one for each draw number in `draws`."""
    bits = np.random.PCG64(stream_seed(seed, name))
    # Each double takes exactly one step of the generator.
    bits.advance(draws.start)
    return np.random.Generator(bits).random(len(draws))


def stream_keys(ids: Iterable[str]) -> Keys:
    """A 64-bit hash of each id, for `keyed_uniforms`."""
    digests = (hashlib.blake2b(text.encode(), digest_size=8).digest() for text in ids)
    return np.frombuffer(b"".join(digests), dtype="<u8")


def keyed_uniforms(seed: int, keys: Keys, draws: range) -> Floats:
    """Uniform numbers on [0, 1) of shape (keys, draws), from one SplitMix64 stream per key.

    NumPy's own generators take 20 µs each to start, which is too long for one per object.
    """
    steps = np.arange(draws.start + 1, draws.stop + 1, dtype=np.uint64) * _STRIDE
    state = (keys ^ np.uint64(seed % 2**64))[:, np.newaxis] + steps
    for shift, multiplier in _ROUNDS:
        state ^= state >> shift
        state *= multiplier
    state ^= state >> 31
    state >>= 11
    return np.multiply(state.view(np.int64), 2.0**-53)
