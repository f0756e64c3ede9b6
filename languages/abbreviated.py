"""Make sentences that teach a segmenter abbreviations which no list has.

A small treebank hardly ever has a stop inside a sentence, so its segmenter would cut at "ahd. wort" or "Karl IV. ließ".
The text shows which short words a stop and a small letter follow. Those are put into the treebank's sentences.
"""

import random
import re
from collections import Counter

from corpora import Paragraph, Sentence, Token

SHORT_WORD = re.compile(r"(?<![^\s(])([^\W\d_]{1,6})(?:(\.)(?: (\w))?|\b)")
# A word is an abbreviation if a stop follows it at least so often.
STOPPED_SHARE = 0.8
PARAGRAPHS, PARAGRAPH_SENTENCES = 80, 5
# The other sentences stay as they are, so that their ends are learned beside the false ones.
CHANGED_SHARE = 0.7


def find_abbreviations(paragraphs: list[str]) -> list[str]:
    """Return the short words that nearly always have a stop, and at least twice a small letter after it."""
    seen: Counter[str] = Counter()
    stopped: Counter[str] = Counter()
    continued: Counter[str] = Counter()
    for paragraph in paragraphs:
        for word, stop, following in SHORT_WORD.findall(paragraph):
            seen[word] += 1
            stopped[word] += bool(stop)
            continued[word] += following.islower()
    return sorted(word + "." for word in seen if continued[word] >= 2 and stopped[word] >= STOPPED_SHARE * seen[word])


def with_abbreviation(sentence: Sentence, abbreviation: str, rng: random.Random) -> Sentence:
    places = [i for i in range(1, len(sentence)) if sentence[i - 1].spaced and sentence[i].form[0].islower()]
    if not places or not sentence[0].form[0].isupper():
        return sentence
    at = rng.choice(places)
    return [*sentence[:at], Token(abbreviation, spaced=True), *sentence[at:]]


def examples(treebank: list[Sentence], abbreviations: list[str]) -> list[Paragraph]:
    rng = random.Random(0)

    def example() -> Sentence:
        sentence = rng.choice(treebank)
        if abbreviations and rng.random() < CHANGED_SHARE:
            return with_abbreviation(sentence, rng.choice(abbreviations), rng)
        return sentence

    return [[example() for _ in range(PARAGRAPH_SENTENCES)] for _ in range(PARAGRAPHS)]
