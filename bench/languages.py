"""Score the built-in languages on the raw text of their test files, and time each against English on one core.

A rate is of raw text to full annotation, start-up included, on paragraphs drawn evenly from the language's text.
It needs udeval and udvalidate, from the package udtools.
"""

import argparse
import json
import subprocess
from pathlib import Path
from statistics import median

from accuracy import TEXT_METRICS, udeval
from harness import measure, show_table, workspace
from valid import failures, sample

TREEBANKS = "de_gsd es_gsd fr_gsd ja_gsd nl_alpino pt_bosque ru_gsd sv_talbanken zh_gsdsimp"
VALIDATED_WORDS, TIMED_WORDS = 2_000, 40_000  # of each source


def invalid(parsed: Path, code: str) -> str:
    """Return how many sentences have an error up to level 2, how many up to level 3, and how many there are."""
    failed = failures(parsed, code)
    total = parsed.read_text(encoding="utf-8").count("# sent_id = ")
    levels = ("level 1", "level 2"), ("level 1", "level 2", "level 3")
    counts = (len({s for name in failed if name.startswith(level) for s in failed[name]}) for level in levels)
    return f"{', '.join(map(str, counts))} of {total:,}"


def calibration(espalier: Path, gold: Path, source: Path, code: str, parsed: Path) -> str:
    """Parse the gold file or its text, and return the calibration errors of heads and of labelled arcs."""
    measure(1, [espalier, "parse", "-m", code, "--confidence", source, "-o", parsed])
    report = json.loads(subprocess.check_output([espalier, "eval", "--json", "--calibration", gold, parsed]))
    return ", ".join(f"{report['calibration'][name]['ece']:.3f}" for name in ("HeadProb", "ArcProb"))


def scores(espalier: Path, gold: Path, code: str) -> list[str]:
    text, parsed = espalier.with_name("test.txt"), espalier.with_name("test.conllu")
    measure(1, [espalier, "convert", "--output=text", gold, "-o", text])
    on_gold_words = calibration(espalier, gold, gold, code, parsed)
    on_text = calibration(espalier, gold, text, code, parsed)
    return [*udeval(gold, parsed, TEXT_METRICS), on_text, on_gold_words, invalid(parsed, code)]


def parse_sample(espalier: Path, text: Path, code: str, words: int) -> tuple[Path, Path]:
    """Return a file with so many words from each of the language's sources, and its parse."""
    plain, parsed = espalier.with_name(f"{code}.txt"), espalier.with_name(f"{code}.conllu")
    plain.write_text(sample(text / code, words, seed=1), encoding="utf-8")
    measure(1, [espalier, "parse", "-m", code, plain, "-o", parsed])
    return plain, parsed


def rates(espalier: Path, text: Path, codes: list[str], rounds: int) -> list[list[str]]:
    """Return each language's words a second, and the median of its ratios to English within a round."""
    files, words = {}, {}
    for code in ["en", *codes]:
        files[code], parsed = parse_sample(espalier, text, code, TIMED_WORDS)
        with parsed.open(encoding="utf-8") as lines:
            words[code] = sum(line.partition("\t")[0].isdigit() for line in lines)
    taken: dict[str, list[float]] = {code: [] for code in files}
    for _ in range(rounds):
        for code, path in files.items():
            taken[code].append(words[code] / measure(1, [espalier, "parse", "-m", code, "--threads=1", path]).seconds)
    ratios = {code: median(a / b for a, b in zip(taken[code], taken["en"], strict=True)) for code in files}
    return [[code, f"{words[code]:,}", f"{median(taken[code]):,.0f}", f"{ratios[code]:.2f}"] for code in files]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the reference data, with the directories languages and text")
    parser.add_argument("treebanks", nargs="*", default=TREEBANKS.split(), help=f"default: {TREEBANKS}")
    parser.add_argument("--rounds", type=int, default=3, help="of timing; 0 leaves it out (default: 3)")
    args = parser.parse_args()
    codes = [name.partition("_")[0] for name in args.treebanks]
    errors = "invalid at levels 2, 3"
    with workspace() as (_, espalier):
        tests = (args.data / "languages" / name / "test.conllu" for name in args.treebanks)
        rows = ([code, *scores(espalier, test, code)] for code, test in zip(codes, tests, strict=True))
        show_table(["test file", *TEXT_METRICS, "ECE", "ECE on gold words", errors], rows)
        samples = ((code, parse_sample(espalier, args.data / "text", code, VALIDATED_WORDS)[1]) for code in codes)
        show_table(["other text", errors], ([code, invalid(parsed, code)] for code, parsed in samples))
        if args.rounds:
            header = ["one core", "words", "words a second", "against English"]
            show_table(header, rates(espalier, args.data / "text", codes, args.rounds))


if __name__ == "__main__":
    main()
