"""Measure each command's time and peak memory, on two cores, at a usual size of input and at ten times that."""

import json
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from harness import Command, Usage, arguments, measure, serving, show_table, workspace


def repeated(path: Path, source: Path, times: int) -> Path:
    """Write copies of a file, a bit at a time, since a child's peak memory is at least its parent's."""
    with path.open("wb") as out:
        for _ in range(times):
            with source.open("rb") as copy:
                shutil.copyfileobj(copy, out)
            out.write(b"\n")
    return path


def runs(scratch: Path, espalier: Path, folder: Path, times: int) -> Iterator[tuple[str, Usage]]:
    """Yield what each command costs, on so many copies of a training file, or of the dev file if that is named."""
    trees = repeated(scratch / "trees.conllu", folder / "train.conllu", times)
    text, scores, counts = scratch / "text", scratch / "scores.jsonl", scratch / "counts.model"
    measure(2, [espalier, "convert", trees, "--output=text", "-o", text])
    (scratch / "manifest").write_text("text\n")
    dev = repeated(scratch / "dev.conllu", folder / "dev.conllu", times)
    measure(2, [espalier, "parse", dev, "--output=scores", "-o", scores])
    train: Command = ["train", "--train", trees, "--dev", folder / "dev.conllu"]
    commands: dict[str, Command] = {
        "`parse`, raw text": ["parse", text],
        "`parse`, CoNLL-U": ["parse", trees, "-o", scratch / "parsed.conllu"],
        "`eval`": ["eval", trees, scratch / "parsed.conllu"],
        "`convert` to JSON Lines": ["convert", trees, "--output=jsonl"],
        "`info`": ["info", trees],
        "`batch`": ["batch", "--manifest", scratch / "manifest", "--out", scratch / f"out{times}"],
        "`train`, one epoch": [*train, "--epochs=1", "-o", scratch / "model"],
        "`train --scorer generative`": [*train, "--scorer=generative", "-o", counts],
        "`score`": ["score", "-m", counts, trees],
        "`decode --marginals`, dev": ["decode", "--marginals", scores],
    }
    for name, command in commands.items():
        yield name, measure(2, [espalier, *command])

    body = scratch / "body.json"
    body.write_text(json.dumps({"text": (folder / "dev.txt").read_text(encoding="utf-8")[:100_000] * times}))
    with serving([espalier]) as server:
        start = time.perf_counter()
        if (status := server.post(body)) != 200:
            raise SystemExit(f"the server's status was {status}")
        yield "`serve`, one request of 100 kB", Usage(time.perf_counter() - start, server.megabytes())


def main() -> None:
    folder = arguments(__doc__).parse_args().treebanks / "en_ewt"
    with workspace() as (scratch, espalier):
        usual = dict(runs(scratch, espalier, folder, 1))
        rows = (
            [name, *(f"{usage.seconds:.1f} s, {usage.megabytes:.0f} MB" for usage in (usual[name], tenfold))]
            for name, tenfold in runs(scratch, espalier, folder, 10)
        )
        show_table(["command", "usual size", "ten times"], rows)


if __name__ == "__main__":
    main()
