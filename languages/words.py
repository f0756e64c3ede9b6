"""Count a language's words, so that a small model stores those that it is likeliest to meet."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import corpora
import jieba
import unspaced
import wordfreq

# An elided word keeps its apostrophe, as French "l'" does in the treebank.
WORD = re.compile(r"\w{1,2}'|\w+(?:-\w+)*|[^\w\s]")
# The text is mostly novels and manuals, so wordfreq's counts of news, Wikipedia and the web weigh more.
TEXT_WEIGHT = 0.2


def tokenizer(code: str) -> Callable[[str], list[str]]:
    """Return a rough one, which is good enough for counting."""
    if code == "zh":
        return lambda paragraph: list(jieba.cut(paragraph, HMM=False))
    if code == "ja":
        tagger = unspaced.mecab()
        return lambda paragraph: [word.surface for word in tagger(paragraph)]
    return WORD.findall


def running_words(code: str, text: Path) -> list[str]:
    """Return the words of all the text, in lower case and in their order."""
    tokenize = tokenizer(code)
    paragraphs = (paragraph.lower().replace("’", "'") for paragraph in corpora.read_text(text))
    return [word for paragraph in paragraphs for word in tokenize(paragraph) if not word.isspace()]


class Frequencies:
    """The share of running words that each word has, whatever its case."""

    def __init__(self, code: str, running: list[str]) -> None:
        self.general: dict[str, float] = wordfreq.get_frequency_dict(code)
        self.in_text = {word: count / len(running) for word, count in Counter(running).items()}

    def __call__(self, word: str) -> float:
        general = self.general.get(word.casefold(), 0)
        return (1 - TEXT_WEIGHT) * general + TEXT_WEIGHT * self.in_text.get(word.lower(), 0)

    def words(self) -> set[str]:
        return self.general.keys() | self.in_text.keys()
