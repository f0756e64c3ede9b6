"""Write a language's word vectors, few and narrow enough for a model of 6 MB, in word2vec's text format.

Most of what a published vector says is about topic. So the directions that are kept are those that best predict
a word's nearest neighbours in running text, which follow from its part of speech and its inflection.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Callable
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import spacy
import words
from navec import Navec
from numpy.typing import NDArray
from spacy.vocab import Vocab

Matrix = NDArray[np.float32]
Lookup = Callable[[str], Matrix]

WIDTH = 32
NEIGHBOURS = (-2, -1, 1, 2)
# A neighbour is known by its form if it is among the commonest words, and otherwise by its ending.
FORMS, ENDINGS, ENDING_LENGTH = 200, 100, 2
LEAST_COUNT = 3
RIDGE = 0.1


def read_navec() -> tuple[list[str], Lookup]:
    navec = Navec.load(distribution("natasha").locate_file("natasha/data/emb/navec_news_v1_1B_250K_300d_100q.tar"))
    return navec.vocab.words, navec.__getitem__


def read_spacy(package: str, wanted: set[str]) -> tuple[list[str], Lookup]:
    """Return the words that have a vector, commonest first. Only the vocabulary is read, and no trained component."""
    folder = spacy.util.get_package_path(package)
    vocab = Vocab().from_disk(folder / f"{package}-{distribution(package).version}" / "vocab")
    # A floret table lists no words, as it makes a vector for any from its n-grams.
    listed = [vocab.strings[key] for key in vocab.vectors.key2row] or sorted(wanted)
    return listed, lambda word: np.asarray(vocab.get_vector(word))


def in_lower_case(listed: list[str], lookup: Lookup, wanted: Callable[[str], float], count: int) -> dict[str, Matrix]:
    """Return unit vectors for the most wanted words. The network looks up no capitals, so spellings are averaged."""
    spellings = defaultdict(list)
    for rank, word in enumerate(listed, 1):
        if word.split() == [word]:
            spellings[word.lower()].append((word, 1 / rank))
    vectors = {}
    for word in sorted(spellings, key=wanted, reverse=True)[:count]:
        vector = np.sum([share * lookup(spelling) for spelling, share in spellings[word]], axis=0)
        vectors[word] = vector / (np.linalg.norm(vector) or 1)
    return vectors


def neighbour_counts(running: list[str], rows: list[str]) -> Matrix:
    """Return how often each of the words has each kind of neighbour at each distance."""
    counts = Counter(running)
    common = {word for word, _ in counts.most_common(FORMS)}
    kinds = [word if word in common else "-" + word[-ENDING_LENGTH:] for word in running]
    columns = {kind: i for i, (kind, _) in enumerate(Counter(kinds).most_common(FORMS + ENDINGS))}
    row_of = {word: i for i, word in enumerate(rows)}
    row = np.array([row_of.get(word, len(rows)) for word in running])
    column = np.array([columns.get(kind, len(columns)) for kind in kinds])
    table = np.zeros((len(rows) + 1, len(NEIGHBOURS), len(columns) + 1), np.float32)
    for i, distance in enumerate(NEIGHBOURS):
        np.add.at(table[:, i], (row, np.roll(column, -distance)), 1)
    return table[:-1].reshape(len(rows), -1)


def narrow(vectors: Matrix, neighbours: Matrix) -> Matrix:
    """Project the vectors by reduced-rank regression on the roots of the neighbours' shares."""
    totals = neighbours.sum(axis=1, keepdims=True) / len(NEIGHBOURS)
    seen = totals[:, 0] >= LEAST_COUNT
    vectors = vectors - vectors.mean(axis=0)
    inputs = vectors[seen]
    targets = np.sqrt(neighbours[seen] / totals[seen])
    targets -= targets.mean(axis=0)
    covariance = inputs.T @ inputs
    covariance += RIDGE * covariance.diagonal().mean() * np.eye(len(covariance))
    weights = np.linalg.solve(covariance, inputs.T @ targets)
    predicted = inputs @ weights
    variances, axes = np.linalg.eigh(predicted.T @ predicted)
    # Evening out the variances halfway keeps the first few directions from taking all of a byte's range.
    projected: Matrix = vectors @ (weights @ axes[:, -WIDTH:]) / variances[-WIDTH:] ** 0.25
    return projected


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", help="the language's")
    parser.add_argument("source", help="a spaCy package, or navec")
    parser.add_argument("count", type=int, help="how many words to keep")
    parser.add_argument("text", type=Path, help="a folder of SOURCE.txt.xz, with a paragraph on each line")
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    running = words.running_words(args.code, args.text)
    frequency = words.Frequencies(args.code, running)
    listed, lookup = read_navec() if args.source == "navec" else read_spacy(args.source, frequency.words())
    vectors = in_lower_case(listed, lookup, frequency, args.count)
    table = narrow(np.array(list(vectors.values())), neighbour_counts(running, list(vectors)))
    lines = (" ".join([word, *(f"{x:.4g}" for x in row)]) for word, row in zip(vectors, table, strict=True))
    args.out.write_text("\n".join([f"{len(vectors)} {WIDTH}", *lines]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
