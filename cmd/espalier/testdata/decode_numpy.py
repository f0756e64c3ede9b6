"""Holds decode to the files that NumPy itself writes and reads, and to enumeration."""

import gzip
import io
import itertools
import json
import pickle
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

Array = Any
LENGTHS = [3, 1, 2]
EVERYTHING = ("--marginals", "--kbest", "4", "--samples", "3")


def npy(array: Array) -> bytes:
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npz(**arrays: Array) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)
    return file.getvalue()


def run(data: bytes, *flags: str, status: int = 0) -> subprocess.CompletedProcess[bytes]:
    done = subprocess.run(["espalier", "decode", *flags], input=data, capture_output=True)
    assert done.returncode == status, done
    return done


def decode(data: bytes, *flags: str, status: int = 0) -> Array:
    return np.load(io.BytesIO(run(data, "--output", "npz", *flags, status=status).stdout))


def padded(*labels: int) -> Array:
    """Scores that a float16 holds exactly, with NaN wherever they must not be read."""
    scores = np.random.default_rng(1).integers(-999, 999, size=(3, 5, 5, *labels)) / 256
    for table, n in zip(scores, LENGTHS, strict=True):
        table[n + 1 :] = table[:, n + 1 :] = table[:, 0] = table[range(5), range(5)] = np.nan
    scores[0, 1, 2] = -np.inf
    return scores


def check_by_enumeration(scores: Array, n: int, got: dict[str, Array]) -> None:
    cells = scores.reshape(5, 5, -1)
    words = list(range(1, n + 1))
    trees = []
    for heads in itertools.product(range(n + 1), repeat=n):
        up = np.array([0, *heads])
        if heads.count(0) == 1 and not up[up[up]].any():
            for labels in itertools.product(range(cells.shape[2]), repeat=n):
                trees.append((cells[heads, words, labels].sum(), heads, labels))
    trees.sort(reverse=True)
    logz = np.logaddexp.reduce([score for score, _, _ in trees])
    marginals = np.zeros(cells.shape)
    for score, heads, labels in trees:
        marginals[heads, words, labels] += np.exp(score - logz)
    padding = [-1] * (4 - n)
    assert_array_equal(got["heads"], [*trees[0][1], *padding])
    if scores.ndim == 3:
        assert_array_equal(got["labels"], [*trees[0][2], *padding])
    assert_array_equal(got["kbest_scores"], ([score for score, _, _ in trees] + [-np.inf] * 4)[:4])
    assert_allclose(got["logz"], logz)
    assert_allclose(got["marginals"], marginals.reshape(scores.shape), atol=1e-12)


def check_layouts(scores: Array) -> None:
    want = decode(npz(scores=scores, lengths=LENGTHS), *EVERYTHING)
    for b, n in enumerate(LENGTHS):
        check_by_enumeration(scores[b], n, {name: want[name][b] for name in want})
    for dtype, order, transposed in itertools.product(["<f2", ">f2", "<f4", ">f4", "<f8", ">f8"], "CF", [False, True]):
        axes = (1, 2) if transposed else (1, 1)
        data = npy(scores.swapaxes(*axes).astype(dtype, order=order))
        got = dict(decode(data, "--lengths", "3,1,2", f"--transposed={transposed}", *EVERYTHING))
        got["marginals"] = got["marginals"].swapaxes(*axes)
        for name in want:
            assert_allclose(got[name], want[name], atol=1e-7, err_msg=f"{name} {dtype} {order} {transposed}")

    labelled = f"--labelled={scores.ndim == 4}"
    alone = decode(npy(scores[0]), labelled, "--lengths", "3", *EVERYTHING)
    for name in want:
        assert_array_equal(alone[name], want[name][0], strict=True)

    lines = "".join(
        json.dumps({"scores": s[: n + 1, : n + 1].tolist()}) + "\n" for s, n in zip(scores, LENGTHS, strict=True)
    )
    assert run(lines.encode(), *EVERYTHING).stdout == run(npz(scores=scores, lengths=LENGTHS), *EVERYTHING).stdout
    assert_array_equal(decode(lines.encode(), "--marginals")["marginals"], want["marginals"][:, :4, :4])


def check_files(folder: Path) -> None:
    scores = padded()
    want = decode(npz(scores=scores, lengths=LENGTHS))["heads"]
    np.savez(folder / "lone.npz", scores)
    (folder / "packed").write_bytes(gzip.compress(npz(scores=scores)))
    np.save(folder / "lengths.npy", np.array(LENGTHS, dtype=">u2"))
    np.savetxt(folder / "lengths.txt", LENGTHS)
    for source, lengths in itertools.product(["lone.npz", "packed"], ["lengths.npy", "lengths.txt"]):
        run(b"", str(folder / source), "--lengths", str(folder / lengths), "-o", str(folder / "heads.npy"))
        assert_array_equal(np.load(folder / "heads.npy"), want)


def check_given_trees() -> None:
    heads, labels = np.array([[0, 1], [-1, -100], [2, 1]], dtype="i1"), [[1, -1], [-1, -1], [0, 0]]
    data = npz(scores=np.zeros((3, 3, 3, 2), dtype=int), heads=heads, labels=labels, label_names=["é", "obj"], mask=[1])
    assert_allclose(decode(data)["logprob"], [np.log(1 / 4), 0, -np.inf], atol=1e-12)
    done = run(data)
    assert json.loads(done.stdout.splitlines()[0])["deprels"] == ["é", "é"] and b'not "mask"' in done.stderr


def check_siblings() -> None:
    scores, rng = padded(), np.random.default_rng(2)
    siblings, direction = rng.normal(size=(2, 3, 5, 5, 5))

    def reply(scores: Array, siblings: Array, *flags: str) -> Array:
        return decode(npz(scores=scores, siblings=siblings, lengths=LENGTHS), "--projective", "--marginals", *flags)

    gradient = reply(scores, siblings)["sibling_marginals"]
    above, below = (reply(scores, siblings + step * direction)["logz"] for step in (1e-5, -1e-5))
    assert_allclose((gradient * direction).sum(axis=(1, 2, 3)), (above - below) / 2e-5, atol=1e-7)
    assert_allclose(gradient.sum(axis=2), reply(scores, siblings)["marginals"], atol=1e-12)
    turned = reply(scores.swapaxes(1, 2), np.asfortranarray(np.moveaxis(siblings, 3, 1), "f4"), "--transposed")
    assert_allclose(turned["sibling_marginals"], np.moveaxis(gradient, 3, 1).astype("f4"), atol=1e-6, strict=True)
    assert b"#P-hard" in run(npz(scores=scores, siblings=siblings), "--marginals", status=2).stderr
    crossing = decode(npz(scores=scores, siblings=siblings, lengths=LENGTHS))
    assert crossing["optimal"].all() and (crossing["bound"] == crossing["score"]).all()
    assert (crossing["score"] >= reply(scores, siblings)["score"] - 1e-9).all()
    paths = decode(npz(scores=scores, max_children=np.ones((3, 5), int), lengths=LENGTHS))
    assert paths["optimal"].all() and all(
        len(set(heads[:n])) == n for heads, n in zip(paths["heads"], LENGTHS, strict=True)
    )


def check_faults() -> None:
    got = decode(npz(scores=padded(), lengths=[3, 2, 2]), *EVERYTHING, status=1)
    assert_array_equal(got["ok"], [True, False, True], strict=True)
    assert np.isnan(got["score"][1]) and (got["samples"][1] == -1).all() and not got["marginals"][1].any()
    zeros = np.zeros((2, 3, 3))
    for data, message in [
        (npz(scores=padded(), lengths=[3, 2, 2]), "stdin[1]: scores[0][2] (arc 0→2) is NaN"),
        (npy(np.array([np.zeros((2, 2)), np.zeros((3, 3))], dtype=object)), "pickled"),
        (pickle.dumps(zeros), "numpy.save"),
        (npy(zeros.astype(complex)), "astype"),
        (npy(np.zeros(2, dtype=[("a", "f4")])), "named fields"),
        (npy(np.zeros((3, 3, 2))), "--labelled"),
        (npy(zeros)[:-1], "cut short"),
        (npz(scores=zeros)[:-1], "cut short"),
        (npy(zeros) * 2, "more data"),
        (npz(a=zeros, b=zeros), "is called scores"),
        (npz(scores=zeros, siblings=zeros), "give (2, 3, 3, 3)"),
        (npz(scores=zeros, grandchildren=zeros), "not supported"),
        (npz(scores=zeros, lengths=[3, 2]), "does not count the root"),
        (npz(scores=zeros, lengths=[2]), "1 lengths"),
        (npz(scores=zeros, heads=np.zeros((2, 3))), "give (2, 2)"),
    ]:
        assert message in run(data, "--output", "npz", status=1).stderr.decode(), message


if __name__ == "__main__":
    check_layouts(padded())
    check_layouts(padded(2))
    with tempfile.TemporaryDirectory() as temporary:
        check_files(Path(temporary))
    check_given_trees()
    check_siblings()
    check_faults()
    print("decode agrees with NumPy")
