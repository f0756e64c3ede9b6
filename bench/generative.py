"""Measure the generative models on en_ewt's dev file: as language models, as parsers, and learning by EM."""

import json
import math
import random
import subprocess
from pathlib import Path

from harness import arguments, read_sentences, show_table, workspace

COUNTED = [[], ["--tags=given"], ["--tags=given", "--projective"], ["--tags=given", "--stop"]]
EM = [
    ["--start=uniform"],
    [],
    ["--projective"],
    ["--without=words"],
    ["--stop"],
    ["--stop", "--projective"],
    ["--stop", "--projective", "--without=words"],
]
SHORTEST_SHUFFLED, LONGEST_FOR_EM, SHUFFLES = 8, 10, 3


def heads(block: str) -> list[int]:
    rows = (line.split("\t") for line in block.split("\n"))
    return [int(row[6]) for row in rows if row[0].isdigit()]


def blocks(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").strip().split("\n\n")


def write_tokens(path: Path, sentences: list[list[str]]) -> Path:
    path.write_text("".join(" ".join(words) + "\n" for words in sentences), encoding="utf-8")
    return path


def percent(outcomes: list[bool]) -> str:
    return f"{100 * sum(outcomes) / len(outcomes):.1f}"


class Bench:
    """The command, and the model that it last trained."""

    def __init__(self, scratch: Path, espalier: Path) -> None:
        self.scratch, self.espalier, self.model = scratch, espalier, scratch / "model"

    def run(self, *args: str | Path) -> str:
        done = subprocess.run([self.espalier, *args], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        return done.stdout

    def train(self, data: Path, *flags: str) -> None:
        self.run("train", "--scorer=generative", f"--train={data}", *flags, "-o", self.model)

    def attachment(self, gold: Path) -> list[str]:
        parsed = self.scratch / "parsed.conllu"
        self.run("parse", "-m", self.model, gold, "-o", parsed)
        report = json.loads(self.run("eval", "--json", gold, parsed))
        return [f"{100 * report[metric]['f1']:.1f}" for metric in ("UAS", "LAS")]

    def score(self, sentences: list[list[str]]) -> list[float]:
        lines = self.run("score", "-m", self.model, "--input=tokens", write_tokens(self.scratch / "tokens", sentences))
        return [json.loads(line)["logprob"] for line in lines.splitlines()]

    def language_model(self, sentences: list[list[str]]) -> list[str]:
        """Return the perplexity, and how often a sentence beats a shuffle of itself. A tie is a loss."""
        scores, rng = self.score(sentences), random.Random(0)
        long = [pair for pair in zip(sentences, scores, strict=True) if len(pair[0]) >= SHORTEST_SHUFFLED] * SHUFFLES
        shuffled = self.score([rng.sample(words, len(words)) for words, _ in long])
        wins = [score > other + 1e-9 for (_, score), other in zip(long, shuffled, strict=True)]
        return [f"{math.exp(-sum(scores) / sum(map(len, sentences))):.0f}", percent(wins)]


def counted(bench: Bench, train: Path, dev: Path) -> None:
    rows = []
    for flags in COUNTED:
        bench.train(train, f"--dev={dev}", *flags)
        perplexity, wins = bench.language_model(read_sentences(dev))
        perplexity = "none" if "--stop" in flags else perplexity
        rows.append([" ".join(flags) or "default", perplexity, wins, *bench.attachment(dev)])
    show_table(["counts", "perplexity", "beats its shuffle, %", "UAS", "LAS"], rows)


def unsupervised(bench: Bench, train: Path, dev: Path) -> None:
    short_train, short_dev = bench.scratch / "train.conllu", bench.scratch / "dev.conllu"
    for whole, short in (train, short_train), (dev, short_dev):
        kept = (block + "\n\n" for block in blocks(whole) if len(heads(block)) <= LONGEST_FOR_EM)
        short.write_text("".join(kept), encoding="utf-8")
    words = [(m, head, len(tree)) for tree in map(heads, blocks(short_dev)) for m, head in enumerate(tree, 1)]
    rows = [
        ["left-branching: the head is the next word", percent([head == (m + 1) % (n + 1) for m, head, n in words])],
        ["right-branching: the head is the word before", percent([head == m - 1 for m, head, _ in words])],
    ]
    for flags in EM:
        bench.train(short_train, "--learner=em", "--tags=given", *flags)
        rows.append([" ".join(["EM, gold tags", *flags]), bench.attachment(short_dev)[0]])
    bench.train(write_tokens(bench.scratch / "train.txt", read_sentences(short_train)), "--learner=em")
    rows.append(["EM, plain text", bench.attachment(short_dev)[0]])
    bench.train(short_train, "--tags=given")
    rows.append(["counts, gold tags and trees", bench.attachment(short_dev)[0]])
    show_table([f"sentences of up to {LONGEST_FOR_EM} words", "UAS"], rows)


def main() -> None:
    tables, parser = {"counts": counted, "em": unsupervised}, arguments(__doc__)
    parser.add_argument("--only", choices=tables, help="print one table")
    args = parser.parse_args()
    folder = args.treebanks / "en_ewt"
    with workspace() as (scratch, espalier):
        for name in [args.only] if args.only else tables:
            tables[name](Bench(scratch, espalier), folder / "train.conllu", folder / "dev.conllu")


if __name__ == "__main__":
    main()
