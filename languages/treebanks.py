"""Prepare treebanks for the built-in languages.

"split" writes a treebank's training file and the file to calibrate on. A treebank with no training file gives both from
its dev file. "pool" joins treebanks for the joint teacher, with only what they share: universal tags, features and
relations.
"""

import argparse
import random
import re
from pathlib import Path

from corpora import read_blocks

# Runs of sentences are held out, so that the segmenter is scored on running text.
RUN_SENTENCES = 5
HELD_OUT_SHARE = 0.1
MOST_HELD_OUT_SENTENCES = 120
# A large treebank gives the pool only a part, so that it neither drowns the small ones nor takes most of the time.
MOST_POOLED_WORDS = 80_000
LEMMA, XPOS, DEPREL, DEPS = 2, 4, 7, 8


def write(path: Path, sentences: list[str]) -> None:
    path.write_text("".join(sentence + "\n\n" for sentence in sentences), encoding="utf-8")


def without_xpos(sentence: str) -> str:
    return re.sub(r"(?m)^(\d+(?:\t[^\t]*){3}\t)[^\t]*", r"\1_", sentence)


def split(folder: Path, train: Path, held_out: Path, keeps_xpos: bool) -> None:
    def sentences_of(name: str) -> list[str]:
        return [sentence if keeps_xpos else without_xpos(sentence) for sentence in read_blocks(folder / name)]

    dev = sentences_of("dev.conllu")
    if (folder / "train.conllu").exists():
        write(train, sentences_of("train.conllu"))
        write(held_out, dev)
        return
    step = RUN_SENTENCES * round(max(1 / HELD_OUT_SHARE, len(dev) / MOST_HELD_OUT_SENTENCES))
    write(held_out, [s for i, s in enumerate(dev) if i % step < RUN_SENTENCES])
    write(train, [s for i, s in enumerate(dev) if i % step >= RUN_SENTENCES])


def universal(sentence: str) -> str:
    lines = []
    for line in sentence.split("\n"):
        columns = line.split("\t")
        if line.startswith("#") or "." in columns[0]:
            continue
        columns[LEMMA] = columns[XPOS] = columns[DEPS] = "_"
        columns[DEPREL] = columns[DEPREL].partition(":")[0]
        lines.append("\t".join(columns))
    return "\n".join(lines)


def pooled(source: Path) -> list[str]:
    sentences = [universal(sentence) for sentence in read_blocks(source)]
    words = sum(sentence.count("\n") + 1 for sentence in sentences)
    return random.Random(0).sample(sentences, round(len(sentences) * min(1, MOST_POOLED_WORDS / words)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    splitting = commands.add_parser("split")
    for name in "folder", "train", "held_out":
        splitting.add_argument(name, type=Path)
    splitting.add_argument("--xpos", choices=["yes", "no"], required=True, help="whether to keep that column")
    pooling = commands.add_parser("pool")
    pooling.add_argument("out", type=Path)
    pooling.add_argument("sources", type=Path, nargs="+")
    args = parser.parse_args()
    if args.command == "split":
        split(args.folder, args.train, args.held_out, args.xpos == "yes")
    else:
        write(args.out, [sentence for source in args.sources for sentence in pooled(source)])


if __name__ == "__main__":
    main()
