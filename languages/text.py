"""Write the unlabelled text that a model is distilled on: paragraphs from every source in a folder, in random order.

A source is SOURCE.txt.xz, with a paragraph on each line. Each gives the same number of words, or all that it has.
A favoured source gives more, and is written twice. That costs the teacher nothing, as it answers for a sentence once.
"""

import argparse
import random
import re
from pathlib import Path

from corpora import read_sources

FAVOURED_SHARE = 5
# Chinese and Japanese have about three words in five characters.
UNSPACED = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff]")
WORDS_PER_CHARACTER = 0.6


def words_in(paragraph: str) -> float:
    rest, characters = UNSPACED.subn(" ", paragraph)
    return len(rest.split()) + WORDS_PER_CHARACTER * characters


def quotas(sizes: dict[str, float], shares: dict[str, int], words: float) -> dict[str, float]:
    """Divide words among the sources by their shares. What a small source cannot give goes to the others."""
    given: dict[str, float] = {}
    shares_left = sum(shares.values())
    for name in sorted(sizes, key=lambda name: sizes[name] / shares[name]):
        given[name] = min(sizes[name], words * shares[name] / shares_left)
        words -= given[name]
        shares_left -= shares[name]
    return given


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("words", type=int, help="how many to draw, as spaces part them")
    parser.add_argument("favoured", help="a regular expression for the names of the favoured sources")
    args = parser.parse_args()
    sources = read_sources(args.folder)
    favoured = {name for name in sources if re.search(args.favoured, name)}
    sizes = {name: sum(map(words_in, paragraphs)) for name, paragraphs in sources.items()}
    left = quotas(sizes, {name: FAVOURED_SHARE if name in favoured else 1 for name in sources}, args.words)
    rng = random.Random(0)
    drawn: list[str] = []
    for name, paragraphs in sources.items():
        rng.shuffle(paragraphs)
        while paragraphs and left[name] > 0:
            paragraph = paragraphs.pop()
            left[name] -= words_in(paragraph)
            drawn += [paragraph] * (2 if name in favoured else 1)
    rng.shuffle(drawn)
    args.out.write_text("".join(paragraph + "\n\n" for paragraph in drawn), encoding="utf-8")


if __name__ == "__main__":
    main()
