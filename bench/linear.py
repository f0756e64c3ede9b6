"""Measure the default linear models, with given tags: test scores, size, and speed beside spaCy's.

Training is on one core, and is timed by its epochs as well as whole. Run it on a quiet machine.
"""

import json
import subprocess
import time
from pathlib import Path

from harness import arguments, measure, pinned, read_sentences, show_table, spacy_seconds, workspace

MODELS = {
    "first order": [],
    "Model 1": ["--projective", "--parts=grand-sibling"],
    "Model 2": ["--projective", "--parts=tri-sibling"],
}
RUNS = [
    ("hu_szeged", "first order"),
    ("la_perseus", "first order"),
    ("fr_sequoia", "Model 2"),
    ("en_ewt", "first order"),
    ("en_ewt", "Model 1"),
    ("en_ewt", "Model 2"),
]


def train(espalier: Path, folder: Path, flags: list[str], model: Path) -> tuple[float, float]:
    """Return the seconds for the whole run, and for a mean epoch after the first, with its dev scoring."""
    files = [f"--{part}={path}" for part in ("train", "dev") if (path := folder / f"{part}.conllu").exists()]
    command = [str(espalier), "train", "--scorer=linear", "--tags=given", *flags, *files, f"--out={model}"]
    start, ends = time.perf_counter(), []
    with subprocess.Popen(pinned(1, command), stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr or ():
            if " loss " in line:
                ends.append(time.perf_counter())
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, (ends[-1] - ends[0]) / (len(ends) - 1)


def main() -> None:
    args = arguments(__doc__).parse_args()
    scores, speeds = [], []
    with workspace() as (scratch, espalier):
        model, parsed = scratch / "model", scratch / "parsed.conllu"
        for name, kind in RUNS:
            folder = args.treebanks / name
            test = folder / "test.conllu"
            whole, epoch = train(espalier, folder, MODELS[kind], model)
            parse: list[str | Path] = [espalier, "parse", "-m", model, "-o", parsed]
            measure(2, [*parse, test])
            report = json.loads(subprocess.check_output([espalier, "eval", "--json", test, parsed]))
            attachment = [f"{100 * report[metric]['f1']:.2f}" for metric in ("UAS", "LAS")]
            scores.append([name, kind, *attachment, f"{whole:.0f} s", f"{model.stat().st_size / 1e6:.0f} MB"])
            if name == "en_ewt":
                words = 2 * sum(map(len, read_sentences(test)))
                rate, spacy = words / measure(1, [*parse, test, test]).seconds, words / 2 / spacy_seconds(test)
                trained = read_sentences(folder / "train.conllu")
                learning = f"{len(trained) / epoch:,.0f} ({sum(map(len, trained)) / epoch / spacy:.2f}×)"
                speeds.append([kind, f"{rate:,.0f} ({rate / spacy:.2f}×)", learning])
        show_table(["treebank", "model", "UAS", "LAS", "training", "size"], scores)
        show_table(
            ["en_ewt, with the ratio to spaCy's words a second", "words parsed a second", "sentences learned a second"],
            speeds,
        )

        legal = [args.treebanks / "cs_cltt" / f"{part}.conllu" for part in ("train", "dev", "test")]
        train(espalier, legal[0].parent, [*MODELS["Model 2"], "--epochs=2"], model)
        usage = measure(1, [espalier, "parse", "-m", model, "--confidence", *legal])
        longest = max(len(words) for path in legal for words in read_sentences(path))
        print(f"Model 2 on all of cs_cltt, with confidence, up to {longest} words: peak {usage.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
