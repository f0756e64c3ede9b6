"""Measure what raw text and JSON records cost the embedded model, in time on one core and in memory.

The text is that of en_ewt-2.16. Run it on a quiet machine.
"""

import json
from itertools import cycle, islice
from pathlib import Path

from harness import arguments, measure, report_ratio, workspace

RECORDS = 100_000
LARGE_BYTES = 200_000_000


def compare(name: str, espalier: Path, slow: list[str | Path], fast: list[str | Path], rounds: int) -> None:
    """Time two inputs by turns."""
    parse: list[str | Path] = [espalier, "parse"]
    report_ratio(name, ((measure(1, parse + slow).seconds, measure(1, parse + fast).seconds) for _ in range(rounds)))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--no-large", action="store_true", help="skip the 200 MB texts, which take many minutes")
    args = parser.parse_args()
    folder = args.treebanks / "en_ewt-2.16"
    text = "".join((folder / f"{part}.txt").read_text(encoding="utf-8") + "\n" for part in ("dev", "test"))
    with workspace() as (scratch, espalier):
        raw, split, records = scratch / "raw.txt", scratch / "split.conllu", scratch / "records.jsonl"
        raw.write_text(text * 3, encoding="utf-8")
        measure(2, [espalier, "parse", raw, "-o", split])
        compare("raw text against the same words in CoNLL-U", espalier, [raw], [split], args.rounds)

        lines = (folder / "train.conllu").read_text(encoding="utf-8").splitlines()
        sentences = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
        with raw.open("w", encoding="utf-8") as plain, records.open("w", encoding="utf-8") as jsonl:
            for number, sentence in enumerate(islice(cycle(sentences), RECORDS)):
                print(sentence, end="\n\n", file=plain)
                print(json.dumps({"id": number, "text": sentence}), file=jsonl)
        compare(f"{RECORDS:,} JSON records against one text", espalier, [records], [raw], min(args.rounds, 3))

        if args.no_large:
            return
        for name, piece in ("lines", text.encode()), ("one line", text.replace("\n", " ").encode()):
            with raw.open("wb") as out:
                while out.tell() < LARGE_BYTES:
                    out.write(piece)
            usage = measure(2, [espalier, "parse", raw])
            print(f"200 MB as {name}, two cores: peak {usage.megabytes:.0f} MB, {usage.seconds:.0f} s", flush=True)


if __name__ == "__main__":
    main()
