"""Measure calibration on test files, oracle LAS, the cost of --confidence, and training on partial trees.

It uses the models that accuracy.py keeps with --models, and trains any that is missing.
"""

import json
import random
import subprocess
from pathlib import Path

from harness import arguments, measure, report_ratio, show_table, train, workspace

TREEBANKS = ["fr_sequoia", "cs_cltt", "hu_szeged", "vi_vtb", "la_perseus"]


def evaluate(espalier: Path, test: Path, parse_flags: list[str | Path], eval_flags: list[str]) -> str:
    """Parse a test file's words, and return eval's JSON."""
    parsed = espalier.with_name("parsed.conllu")
    measure(2, [espalier, "parse", *parse_flags, test, "-o", parsed])
    return subprocess.check_output([espalier, "eval", "--json", *eval_flags, test, parsed], text=True)


def calibration(espalier: Path, folder: Path, flags: list[str | Path]) -> list[str]:
    report = json.loads(evaluate(espalier, folder / "test.conllu", [*flags, "--confidence"], ["--calibration"]))
    head, arc = report["calibration"]["HeadProb"], report["calibration"]["ArcProb"]
    return [folder.name, f"{head['ece']:.3f}", f"{arc['ece']:.3f}", f"{head['errors_in_least_sure_fifth']:.1%}"]


def blank_half(source: Path, target: Path) -> None:
    """Copy a treebank without the HEAD and DEPREL of half its words."""
    rng = random.Random(0)
    rows = [line.split("\t") for line in source.read_text(encoding="utf-8").split("\n")]
    for row in rows:
        if row[0].isdigit() and rng.random() < 0.5:
            row[6:9] = ["_", "_", "_"]
    target.write_text("\n".join(map("\t".join, rows)), encoding="utf-8")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--models", type=Path, help="keep the models in this directory, and use any that it has")
    args = parser.parse_args()
    english, hungarian = args.treebanks / "en_ewt-2.16", args.treebanks / "hu_szeged"
    with workspace() as (scratch, espalier):
        models = args.models or scratch
        rows = [calibration(espalier, english, [])]
        for name in TREEBANKS:
            train(espalier, args.treebanks / name, models / f"{name}.model")
            rows.append(calibration(espalier, args.treebanks / name, ["-m", models / f"{name}.model"]))
        show_table(["treebank", "ECE of HeadProb", "ECE of ArcProb", "wrong heads in the least sure fifth"], rows)

        oracle = json.loads(evaluate(espalier, english / "test.conllu", ["--kbest", "50"], ["--oracle"]))["oracle"]
        print("oracle LAS:", ", ".join(f"{o['LAS']['f1']:.2%} of {o['k']}" for o in oracle if o["k"] in (1, 10, 50)))

        half = scratch / "half"
        half.mkdir()
        blank_half(hungarian / "train.conllu", half / "train.conllu")
        (half / "dev.conllu").write_bytes((hungarian / "dev.conllu").read_bytes())
        train(espalier, half, models / "hu_szeged-half.model")
        for name in "hu_szeged", "hu_szeged-half":
            report = json.loads(evaluate(espalier, hungarian / "test.conllu", ["-m", models / f"{name}.model"], []))
            print(f"{name}: LAS {report['LAS']['f1']:.2%}")

        plain: list[str | Path] = [espalier, "parse", english / "dev.conllu", english / "test.conllu"]
        seconds = [(measure(1, [*plain, "--confidence"]).seconds, measure(1, plain).seconds) for _ in range(7)]
        report_ratio("--confidence against the plain parse", seconds)


if __name__ == "__main__":
    main()
