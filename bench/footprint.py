"""Measure, on two cores, the time for one sentence, and that of training on hu_szeged."""

from statistics import median

from harness import arguments, measure, workspace


def main() -> None:
    hungarian = arguments(__doc__).parse_args().treebanks / "hu_szeged"
    with workspace() as (scratch, espalier):
        sentence = scratch / "sentence.txt"
        sentence.write_text("The cat that I saw slept.\n", encoding="utf-8")
        runs = [measure(2, [espalier, "parse", sentence]) for _ in range(21)]
        print(f"one sentence, load included: {1000 * median(run.seconds for run in runs):.0f} ms")

        data = [f"--{part}={hungarian / part}.conllu" for part in ("train", "dev")]
        usage = measure(2, [espalier, "train", *data, "-o", scratch / "model"])
        print(f"training on hu_szeged: {usage.seconds:.0f} s, peak {usage.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
