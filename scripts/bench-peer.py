"""The benchmark's peer: the dissertation's chain on SciPy, BioSPPy and scikit-learn. Prints JSON.

Its packages are in bench-requirements.txt, and docs/development.md says what each figure is compared with.
"""

import argparse
import csv
import json
import statistics
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import TypeAlias

import numpy as np
import sleepecg
import wfdb
from biosppy.signals import ecg
from numpy.typing import NDArray
from scipy import signal, stats
from sklearn import (
    decomposition,
    discriminant_analysis,
    neighbors,
    neural_network,
    pipeline,
    svm,
    tree,
)

Values: TypeAlias = NDArray[np.float64]

RATE_HZ = 277
PEAK_SEARCH = 7
# Counted in samples: a beat, the place of R in it, its start that is never warped, and one cycle at 90 bpm.
BEAT, R_INDEX, RIGID, NORMAL_CYCLE = 138, 40, 60, 185
REPAIR_WINDOW, REPAIR_GAIN = 5, 5
EPOCHS = 5

# Each with its number of principal components.
CLASSIFIERS = {
    "lda": (discriminant_analysis.LinearDiscriminantAnalysis(), 40),
    "svm": (svm.SVC(kernel="linear", C=1.5), 30),
    "knn": (neighbors.KNeighborsClassifier(n_neighbors=3, weights="distance"), 20),
    "tree": (tree.DecisionTreeClassifier(criterion="entropy", max_depth=10, min_samples_split=3, random_state=0), 20),
    "mlp": (neural_network.MLPClassifier((256, 128), "tanh", tol=1e-5, random_state=0), 30),
}


def read(path: Path, rate_hz: int) -> Values:
    """The first channel of a NumPy file or a WFDB record, at the chain's rate."""
    samples = np.load(path) if path.suffix == ".npy" else wfdb.rdsamp(str(path.with_suffix("")))[0][:, 0]
    return signal.resample_poly(samples - np.mean(samples), RATE_HZ, rate_hz)


def warped_beats(samples: Values) -> Values:
    # Designed for each recording, as BioSPPy's own filters are.
    band_pass = signal.iirdesign([4, 35], [1, 50], gpass=1, gstop=20, ftype="butter", output="sos", fs=RATE_HZ)
    trace = signal.sosfiltfilt(band_pass, samples)
    trace *= 2 / np.ptp(trace)
    (detected,) = ecg.hamilton_segmenter(trace, RATE_HZ)
    (peaks,) = ecg.correct_rpeaks(trace, detected, RATE_HZ, tol=PEAK_SEARCH / RATE_HZ)
    cycle = np.median(np.diff(peaks)) if len(peaks) > 1 else NORMAL_CYCLE
    index = np.arange(BEAT)
    offsets = np.where(index < RIGID, index, RIGID + (index - RIGID) * (cycle - RIGID) / (NORMAL_CYCLE - RIGID))
    times = peaks[:, np.newaxis] + offsets - R_INDEX
    whole = (times[:, 0] >= 0) & (times[:, -1] <= len(trace) - 1)
    return np.interp(times[whole], np.arange(len(trace)), trace)


def repaired(beats: Values) -> Values:
    """Where a window of a beat strays from the mean beat, the mean of the other beats takes its place."""
    if len(beats) < 3:
        return beats
    squares = np.square(beats - beats.mean(axis=0))
    mended, strays, cuts = beats.copy(), squares > squares.mean() / REPAIR_GAIN, range(REPAIR_WINDOW, BEAT, REPAIR_WINDOW)
    for windows, flags in zip(np.hsplit(mended, cuts), np.hsplit(strays, cuts), strict=True):
        for window, flagged in zip(windows, flags, strict=True):
            if flagged.any():
                window[:] = (windows.sum(axis=0) - window) / (len(beats) - 1)
    return mended


def chain(protocol: Path, name: str) -> dict[str, float]:
    """Times the computing alone: no start-up, reading or resampling."""
    with protocol.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    recordings = [read(protocol.parent / row["path"], int(row["rate"])) for row in rows]
    classifier, components = CLASSIFIERS[name]
    model = pipeline.make_pipeline(decomposition.PCA(components, random_state=0), classifier)

    started = perf_counter()
    prepared = [stats.zscore(repaired(warped_beats(samples)), axis=1) for samples in recordings]
    preparing_s = perf_counter() - started
    enrolment, probes = (
        [(row["subject"], beats) for row, beats in zip(rows, prepared, strict=True) if row["role"] == role]
        for role in ("enrol", "probe")
    )
    model.fit(np.vstack([beats for _, beats in enrolment]), [person for person, beats in enrolment for _ in beats])
    trained = perf_counter()
    votes = [model.predict(beats) if len(beats) else [] for _, beats in probes]
    ended = perf_counter()

    hits = sum(statistics.multimode(own) == [person] for own, (person, _) in zip(votes, probes, strict=True))
    return {
        "record_ms": 1000 * (preparing_s / len(rows) + (ended - trained) / len(probes)),
        "whole_ms": 1000 * (ended - started),
        "rank1_percent": 100 * hits / len(probes),
    }


def median_ms(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=5))


def networks() -> dict[str, float]:
    random = np.random.default_rng(0)
    beats, features, people = random.normal(size=(12, BEAT)), random.normal(size=(4400, 30)), np.arange(4400) % 90
    autoencoder = neural_network.MLPRegressor(hidden_layer_sizes=(100,) * 4, max_iter=100, n_iter_no_change=100)
    classifier = neural_network.MLPClassifier(hidden_layer_sizes=(256, 128), activation="tanh", max_iter=EPOCHS)
    return {
        "autoencoder_ms": median_ms(lambda: autoencoder.fit(beats, beats).predict(beats)),
        "epoch_ms": median_ms(lambda: classifier.fit(features, people)) / EPOCHS,
    }


def detector(headers: list[Path]) -> dict[str, float]:
    """SleepECG's compiled detector on the first channel of each record, without reading it."""
    records = [wfdb.rdsamp(str(header.with_suffix(""))) for header in headers]
    leads = [(np.ascontiguousarray(samples[:, 0]), fields["fs"]) for samples, fields in records]
    all_ms = median_ms(lambda: [sleepecg.detect_heartbeats(lead, rate_hz, backend="c") for lead, rate_hz in leads])
    return {"detector_ms": all_ms / len(leads)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("protocol", nargs="?", type=Path, help="run the chain on it; without one, time the networks")
    parser.add_argument("--classifier", choices=CLASSIFIERS, default="lda")
    parser.add_argument("--peaks", nargs="+", type=Path, help="time the detector on these WFDB headers instead")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.peaks:
        print(json.dumps(detector(options.peaks)))
    else:
        print(json.dumps(chain(options.protocol, options.classifier) if options.protocol else networks()))
