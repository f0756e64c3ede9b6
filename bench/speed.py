"""Time the embedded model against spaCy on the words of en_ewt-2.16's dev and test files.

Each round runs espalier on one core, spaCy on the same core, and espalier on two,
so that a ratio compares runs made within seconds of each other. Run it on a quiet machine.
"""

import subprocess
from statistics import median

from harness import arguments, measure, read_sentences, report_ratio, spacy_seconds, workspace


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()
    folder = args.treebanks / "en_ewt-2.16"
    one: list[float] = []
    two: list[float] = []
    spacy: list[float] = []
    with workspace() as (scratch, espalier):
        path = scratch / "words.conllu"
        path.write_bytes((folder / "dev.conllu").read_bytes() + (folder / "test.conllu").read_bytes())
        words = sum(map(len, read_sentences(path)))
        print(subprocess.check_output([espalier, "version"], text=True), end="")
        for _ in range(args.rounds):
            spacy.append(spacy_seconds(path))
            one.append(measure(1, [espalier, "parse", "--threads", "1", path]).seconds)
            two.append(measure(2, [espalier, "parse", "--threads", "2", path]).seconds)
    print(f"{words:,} words; medians of {args.rounds} rounds")
    for name, seconds in ("spaCy, one core", spacy), ("espalier, one core", one), ("espalier, two cores", two):
        print(f"{name}: {words / median(seconds):,.0f} words/s")
    report_ratio("espalier against spaCy", zip(spacy, one, strict=True))
    report_ratio("two threads against one", zip(one, two, strict=True))


if __name__ == "__main__":
    main()
