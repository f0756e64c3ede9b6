"""Measure how many parsed sentences fail the Universal Dependencies validator, and by which errors.

It parses the same number of words from each file of plain text, in paragraphs drawn at random,
with the model's constraints and without. It needs udvalidate, from the package udtools.
"""

import argparse
import lzma
import random
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from harness import show_table, workspace

ERROR = re.compile(r"^\[Line \d+ Sent (\S+?)(?: Node \S+)?\]: \[L(\d) (?!WARNING)\S+ ([^\]]+)\]", re.MULTILINE)
# Two characters of Chinese or Japanese count as a word.
WORD = re.compile(r"[\u3040-\u9fff]{1,2}|[^\s\u3040-\u9fff]+")


def sample(folder: Path, words: int, seed: int) -> str:
    """Return paragraphs of about so many words from each file, which has a paragraph a line."""
    rng, chosen = random.Random(seed), []
    for path in sorted(folder.glob("*.txt.xz")):
        text = lzma.decompress(path.read_bytes()).decode()
        paragraphs, count = [line for line in text.split("\n") if line.strip()], 0
        rng.shuffle(paragraphs)
        while paragraphs and count < words:
            chosen.append(paragraphs.pop())
            count += len(WORD.findall(chosen[-1]))
    if not chosen:
        sys.exit(f"{folder} has no text in files named *.txt.xz")
    return "\n\n".join(chosen) + "\n"


def failures(parsed: Path, language: str) -> dict[str, set[str]]:
    """Return the IDs of the sentences that have each error, and any error of levels 1 to 4."""
    command: list[str | Path] = ["udvalidate", "--lang", language, "--max-err", "0", parsed]
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    errors = ERROR.findall(run.stdout)
    if run.returncode and not errors:
        sys.exit(f"udvalidate failed, and named no error:\n{run.stdout[-2000:]}")
    failed: dict[str, set[str]] = defaultdict(set)
    for sentence, level, name in errors:
        failed[f"level {level}: {name}"].add(sentence)
        if int(level) <= 4:
            failed["any up to level 4"].add(sentence)
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="a directory of *.txt.xz files, with a paragraph a line")
    parser.add_argument("--model", type=Path, help="default: the embedded English one")
    parser.add_argument("--lang", default="en", help="the language code for udvalidate (default: en)")
    parser.add_argument("--words", type=int, default=5000, help="how many to take from each file (default: 5000)")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    with workspace() as (scratch, espalier):
        text, parsed = scratch / "sample.txt", scratch / "parsed.conllu"
        text.write_text(sample(args.text, args.words, args.seed), encoding="utf-8")
        parse = [espalier, "parse", *(["-m", args.model] if args.model else []), "--output=conllu", text, "-o", parsed]
        columns = []
        for flags in ["--unconstrained"], []:
            subprocess.run([*parse, *flags], check=True)
            columns.append(failures(parsed, args.lang))
        total = parsed.read_text(encoding="utf-8").count("# sent_id = ")
    names = sorted(set().union(*columns), key=lambda name: (-len(columns[0][name]), name))
    rows = ([name, *(f"{len(c[name])} ({len(c[name]) / total:.2%})" for c in columns)] for name in names)
    show_table([f"of {total:,} sentences", "unconstrained", "constrained"], rows)


if __name__ == "__main__":
    main()
