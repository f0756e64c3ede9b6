"""Read the treebanks and the text that the stages' files are made from, and write text that is split into words."""

import lzma
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Token:
    form: str
    spaced: bool  # a space follows it
    words: tuple[str, ...] = ()  # of a multiword token


Sentence = list[Token]
Paragraph = list[Sentence]


def read_sources(folder: Path) -> dict[str, list[str]]:
    """Return each source's paragraphs, by the name of its file."""
    sources = {}
    for path in sorted(folder.glob("*.txt.xz")):
        with lzma.open(path, "rt", encoding="utf-8") as lines:
            sources[path.name] = [line.strip() for line in lines if line.strip()]
    if not sources:
        raise SystemExit(f"{folder} has no SOURCE.txt.xz")
    return sources


def read_text(folder: Path) -> list[str]:
    """Return the paragraphs of all the sources, shuffled in a fixed way."""
    paragraphs = [paragraph for source in read_sources(folder).values() for paragraph in source]
    if not paragraphs:
        raise SystemExit(f"the sources in {folder} are empty")
    random.Random(0).shuffle(paragraphs)
    return paragraphs


def tokens_of(rows: list[list[str]]) -> Iterator[Token]:
    while rows:
        row, *rows = rows
        first, _, last = row[0].partition("-")
        count = int(last) - int(first) + 1 if last else 0
        yield Token(row[1], "SpaceAfter=No" not in row[9], tuple(word[1] for word in rows[:count]))
        rows = rows[count:]


def read_blocks(path: Path) -> list[str]:
    """Return each sentence of a CoNLL-U file as it is written."""
    return path.read_text(encoding="utf-8").strip("\n").split("\n\n")


def read_rows(path: Path) -> Iterator[list[list[str]]]:
    """Yield each sentence's rows, without its empty nodes."""
    for block in read_blocks(path):
        rows = [line.split("\t") for line in block.split("\n") if not line.startswith("#")]
        yield [row for row in rows if "." not in row[0]]


def read_treebank(path: Path) -> list[Sentence]:
    return [list(tokens_of(rows)) for rows in read_rows(path)]


def read_lemmas(paths: list[Path]) -> set[tuple[str, str]]:
    """Return the distinct pairs of a form and its lemma."""
    return {(row[1], row[2]) for path in paths for rows in read_rows(path) for row in rows if row[0].isdigit()}


def rows_of(sentence: Sentence) -> Iterator[str]:
    count = 0
    for token in sentence:
        misc = "_" if token.spaced else "SpaceAfter=No"
        if token.words:
            yield "\t".join([f"{count + 1}-{count + len(token.words)}", token.form, *"_______", misc])
            misc = "_"
        for word in token.words or [token.form]:
            count += 1
            yield "\t".join([str(count), word, *"_______", misc])


def write_splits(path: Path, paragraphs: Iterable[Paragraph]) -> None:
    """Write CoNLL-U without tags or trees, for espalier train --splits."""
    with path.open("w", encoding="utf-8") as out:
        for paragraph in paragraphs:
            out.write("# newpar\n")
            out.writelines("\n".join(rows_of(sentence)) + "\n\n" for sentence in paragraph)


def write_table(path: Path, rows: Iterable[Iterable[str | int]]) -> None:
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
