"""Write the files that help a language's model to split text and to lemmatise.

The flags that give them to espalier train are printed, an argument a line. requirements.txt lists what this needs.
"""

import argparse
from pathlib import Path

import abbreviated
import corpora
import lexicon
import unspaced
import words

# A line has a language's code, and those of its abbreviations that hardly ever end a sentence.
ABBREVIATIONS = Path(__file__).with_name("abbreviations.txt")
# Roman numerals, the C of degrees and the Russian pronoun end sentences more often than they are initials.
LATIN_INITIALS, CYRILLIC_INITIALS = "ABDEFGHJKLMNOPQRSTUWYZ", "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЭЮ"
# A treebank of so many tokens has the common lemmas itself, and leaves the model no room for a list.
LARGE_TREEBANK = 100_000
JAPANESE_LEMMAS = 4_000


def chinese(out: Path) -> dict[str, Path]:
    corpora.write_table(out / "vocabulary.tsv", unspaced.chinese_vocabulary())
    return {"--vocabulary": out / "vocabulary.tsv"}


def japanese(text: Path, out: Path) -> dict[str, Path]:
    found = unspaced.analyse_japanese(corpora.read_text(text))
    corpora.write_table(out / "vocabulary.tsv", found.vocabulary())
    corpora.write_splits(out / "splits.conllu", found.splits)
    corpora.write_table(out / "words.tsv", found.word_list(JAPANESE_LEMMAS))
    return {"--vocabulary": out / "vocabulary.tsv", "--splits": out / "splits.conllu", "--word-list": out / "words.tsv"}


def spaced(code: str, text: Path, treebanks: list[Path], out: Path) -> dict[str, Path]:
    """Write the abbreviations, examples of others, and a word list if one is needed and can be had."""
    lines = (line.split() for line in ABBREVIATIONS.read_text(encoding="utf-8").splitlines())
    listed = {line[0]: line[1:] for line in lines}.get(code, [])
    known = {*listed, *(letter + "." for letter in LATIN_INITIALS + CYRILLIC_INITIALS)}
    corpora.write_table(out / "abbreviations.txt", ([word] for word in sorted(known)))
    sentences = [sentence for path in treebanks for sentence in corpora.read_treebank(path)]
    unlisted = [word for word in abbreviated.find_abbreviations(corpora.read_text(text)) if word not in known]
    corpora.write_splits(out / "splits.conllu", abbreviated.examples(sentences, unlisted))
    files = {"--abbreviations": out / "abbreviations.txt", "--splits": out / "splits.conllu"}
    if lexicon.table_path(code).exists() and sum(map(len, sentences)) < LARGE_TREEBANK:
        frequency = words.Frequencies(code, words.running_words(code, text))
        corpora.write_table(out / "words.tsv", lexicon.word_list(code, frequency, corpora.read_lemmas(treebanks)))
        files["--word-list"] = out / "words.tsv"
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", help="the language's")
    parser.add_argument("text", type=Path, help="a folder of SOURCE.txt.xz, with a paragraph on each line")
    parser.add_argument("out", type=Path, help="the folder to write in")
    parser.add_argument("treebanks", type=Path, nargs="+", help="the training files")
    args = parser.parse_args()
    out = args.out.resolve()
    if args.code == "zh":
        files = chinese(out)
    elif args.code == "ja":
        files = japanese(args.text, out)
    else:
        files = spaced(args.code, args.text, args.treebanks, out)
    for flag, path in files.items():
        print(flag, path, sep="\n")


if __name__ == "__main__":
    main()
