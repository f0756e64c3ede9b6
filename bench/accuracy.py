"""Train on each treebank with no flag but the files, on two cores, and score its test file on gold words."""

import json
import subprocess
from pathlib import Path

from harness import arguments, measure, workspace

TREEBANKS = ["hu_szeged", "la_perseus", "vi_vtb", "cs_cltt", "fr_sequoia", "en_ewt"]
METRICS = ["UPOS", "XPOS", "UFeats", "UAS", "LAS"]


def row(espalier: Path, folder: Path, scratch: Path) -> list[str]:
    """Train and score one treebank."""
    model, parsed, test = scratch / "model", scratch / "parsed.conllu", folder / "test.conllu"
    train: list[str | Path] = [espalier, "train", "--train", folder / "train.conllu", "-o", model]
    if (folder / "dev.conllu").exists():
        train += ["--dev", folder / "dev.conllu"]
    usage = measure(2, train)
    measure(2, [espalier, "parse", "-m", model, test, "-o", parsed])
    scores = json.loads(subprocess.check_output([espalier, "eval", "--json", test, parsed]))
    return [
        folder.name,
        *(f"{100 * scores[metric]['f1']:.2f}" for metric in METRICS),
        f"{usage.seconds:.0f} s",
        f"{usage.megabytes:.0f} MB",
        f"{model.stat().st_size / 1e6:.1f} MB",
    ]


def show(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("names", nargs="*", default=TREEBANKS, help=f"default: {' '.join(TREEBANKS)}")
    args = parser.parse_args()
    header = ["treebank", *METRICS, "training", "peak memory", "model"]
    with workspace() as (scratch, espalier):
        show(header)
        show(["---"] * len(header))
        for name in args.names:
            show(row(espalier, args.treebanks / name, scratch))


if __name__ == "__main__":
    main()
