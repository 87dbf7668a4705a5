"""What a snapshot says of each place's level, growth and noise, on a logarithmic scale."""

from dataclasses import dataclass

import numpy as np

from surto.arrays import Floats, Ints
from surto.forecast.snapshot import Snapshot

# Added before taking logarithms, so that an empty week is not infinitely far below a full one.
LEAST_SHIFT, SHIFT_SHARE = 1.0, 0.05
LEAST_WEEKS = 6  # a place with a shorter past teaches nothing
FULL_VOICE_COUNT = 2000  # a week: in a region's growth, a larger place counts no more
LARGEST_GROWTH = 0.7
NEUTRAL_VOICES = 2.0  # a region is drawn towards the country, and the country towards no growth
TYPICAL_NOISE = 0.5


@dataclass(frozen=True)
class Signals:
    """Each is [place, target]; `counts` has a further axis of weeks ago."""

    counts: Floats
    shift: Floats
    size: Floats  # the last four weeks' mean
    level: Floats  # of the last two weeks
    last_week: Floats  # above that level
    week_growth: Floats
    fortnight_growth: Floats
    steady_growth: Floats  # the least of the last three weeks' growths, if all were one way
    noise: Floats
    mature: np.ndarray

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Signals":
        counts = np.maximum(snapshot.seen, 0)
        known = (~np.isnan(counts)).sum(axis=2)
        ago = np.minimum(np.arange(counts.shape[2]), np.maximum(known - 1, 0)[..., None])
        counts = np.take_along_axis(counts, ago, axis=2)  # a short past repeats its first week
        size = counts[..., :4].mean(axis=2)
        shift = LEAST_SHIFT + SHIFT_SHARE * size
        logs = np.log(counts + shift[..., None])
        level, before = (np.log(counts[..., i : i + 2].mean(axis=2) + shift) for i in (0, 2))
        bends = np.abs(np.diff(logs, 2)) * (np.arange(2, logs.shape[2]) < known[..., None])
        unseen = logs.shape[2] - np.maximum(known, 2)
        noise = (bends.sum(axis=2) + TYPICAL_NOISE * unseen) / bends.shape[2]
        mature = (known >= LEAST_WEEKS) & (size > 0)
        growth = logs[..., 0] - logs[..., 1]
        lately = np.where(
            np.arange(1, 4) < known[..., None], -np.diff(logs[..., :4]), growth[..., None]
        )
        steady = np.maximum(lately.min(axis=2), 0) + np.minimum(lately.max(axis=2), 0)
        growths = (logs[..., 0] - level, growth, level - before, steady * (known > 2))
        return cls(counts, shift, size, level, *growths, noise, mature)

    def relative(self, counts: Floats) -> Floats:
        """[place, target, ...] counts, as growth from the present level."""
        extra = (..., *[None] * (counts.ndim - 2))
        return np.asarray(np.log(counts + self.shift[extra]) - self.level[extra])

    def absolute(self, growth: Floats) -> Floats:
        extra = (..., *[None] * (growth.ndim - 2))
        return np.asarray(np.maximum(np.exp(self.level[extra] + growth) - self.shift[extra], 0))


def regional_growth(signals: Signals, regions: Ints, count: int) -> Floats:
    """[region, target, over a week or a fortnight]. A last row is for all places together."""
    voice = np.where(signals.mature, np.sqrt(np.minimum(signals.size / FULL_VOICE_COUNT, 1)), 0)
    growth = np.stack([signals.week_growth, signals.fortnight_growth], axis=2)
    said = voice[..., None] * np.nan_to_num(np.clip(growth, -LARGEST_GROWTH, LARGEST_GROWTH))
    sums, voices = np.zeros((count + 1, *said.shape[1:])), np.zeros((count + 1, voice.shape[1]))
    np.add.at(sums, regions, said)
    np.add.at(voices, regions, voice)
    country = said.sum(axis=0) / (voice.sum(axis=0)[:, None] + NEUTRAL_VOICES)
    return np.asarray((sums + NEUTRAL_VOICES * country) / (voices[..., None] + NEUTRAL_VOICES))
