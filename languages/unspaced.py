"""Make the vocabularies of Chinese and Japanese, from jieba's dictionary and from UniDic.

The Japanese treebank's words and lemmas are UniDic's, so MeCab with UniDic also gives text to learn splitting from,
and lemmas.
"""

import re
import struct
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import distribution
from itertools import zip_longest
from pathlib import Path

import fugashi
import wordfreq
from corpora import Paragraph, Token

# The segmenter looks up no longer words.
LONGEST, LONGEST_KATAKANA = 6, 12
JAPANESE = re.compile(r"[々\u3040-\u30fa\u30fc-\u30ff\u4e00-\u9fff]+")
KATAKANA = re.compile(r"[\u30a0-\u30ff]")
JAPANESE_WORDS = 180_000
SPLIT_WORDS = 300_000
UPOS = {
    "名詞": "NOUN",
    "接尾辞": "NOUN",
    "接頭辞": "NOUN",
    "代名詞": "PRON",
    "動詞": "VERB",
    "助動詞": "AUX",
    "形容詞": "ADJ",
}
UPOS |= {"形状詞": "ADJ", "副詞": "ADV", "連体詞": "DET", "接続詞": "CCONJ", "感動詞": "INTJ"}


def jieba_dictionary() -> Path:
    return Path(str(distribution("jieba").locate_file("jieba/dict.txt")))


def chinese_vocabulary() -> Iterator[tuple[str, int, str]]:
    """Yield jieba's words with their counts and tags, less the rare compounds, which the treebank would split."""
    rare = 3
    for line in jieba_dictionary().read_text(encoding="utf-8").splitlines():
        word, count, tag = line.split()
        is_name_or_idiom = tag.startswith(("nr", "ns", "i"))
        if len(word) <= 2 or len(word) <= LONGEST and (int(count) > rare or is_name_or_idiom and len(word) <= 4):
            yield word, int(count), tag


def japanese_tag(features: list[str]) -> str:
    """Return the two top levels of UniDic's part of speech, and the inflected form."""
    return "-".join([features[0], features[1], features[5].partition("-")[0]])


def unidic_entries() -> Iterator[tuple[int, str, str]]:
    """Yield the cost, the spelling and the tag of each entry of MeCab's compiled dictionary."""
    data = Path(str(distribution("unidic-lite").locate_file("unidic_lite/dicdir/sys.dic"))).read_bytes()
    header = struct.Struct("<24x3I36x")
    trie_size, entries_size, _ = header.unpack_from(data)
    entries_start = header.size + trie_size
    features_start = entries_start + entries_size
    for cost, offset in struct.iter_unpack("<6xhI4x", data[entries_start:features_start]):
        start = features_start + offset
        features = data[start : data.index(b"\0", start)].decode().split(",", 9)
        yield cost, features[8], japanese_tag(features)


@dataclass
class Japanese:
    """What MeCab finds in a text."""

    splits: list[Paragraph] = field(default_factory=list)
    # The splits are not counted here, so that the segmenter meets unlisted words in them as often as in new text.
    tagged: Counter[tuple[str, str]] = field(default_factory=Counter)
    # By form, lemma and UPOS.
    lemmas: Counter[tuple[str, str, str]] = field(default_factory=Counter)

    def vocabulary(self) -> list[tuple[str, int, str]]:
        """Return the text's words, and then the others of UniDic: those that wordfreq has, and the cheapest."""
        rows = [(word, 2 * count, tag) for (word, tag), count in self.tagged.most_common() if can_be_found(word)]
        known = {word for word, _, _ in rows}
        common = wordfreq.get_frequency_dict("ja")
        for _, word, tag in sorted(unidic_entries(), key=lambda entry: (entry[1] not in common, entry)):
            if len(known) < JAPANESE_WORDS and word not in known and can_be_found(word):
                known.add(word)
                rows.append((word, 1, tag))
        return rows

    def word_list(self, count: int) -> list[tuple[str, str, str]]:
        """Return the commonest forms that differ from their lemmas."""
        return [row for row, _ in self.lemmas.most_common() if row[0] != row[1]][:count]


def can_be_found(word: str) -> bool:
    return len(word) <= (LONGEST_KATAKANA if KATAKANA.match(word) else LONGEST) and JAPANESE.fullmatch(word) is not None


def split_japanese(paragraph: str, forms: list[str]) -> Paragraph:
    """Make sentences of a paragraph's words. One ends at a stop outside brackets."""
    sentences: Paragraph = [[]]
    at = depth = 0
    for form, next_form in zip_longest(forms, forms[1:]):
        at = paragraph.index(form, at) + len(form)
        following = paragraph[at : at + 1]
        sentences[-1].append(Token(form, following.isspace()))
        depth = max(0, depth + (form in "「『(（") - (form in "」』)）"))
        goes_on = next_form is None or next_form in ("。", "！", "？", "」", "』", ")", "）", "と")
        if form in "。！？" and depth == 0 and not goes_on:
            sentences.append([])
    return sentences


def mecab() -> fugashi.GenericTagger:
    dictionary = distribution("unidic-lite").locate_file("unidic_lite/dicdir")
    return fugashi.GenericTagger(f'-r "{dictionary}/mecabrc" -d "{dictionary}"')


def analyse_japanese(paragraphs: list[str]) -> Japanese:
    tagger = mecab()
    found = Japanese()
    analyses: Counter[tuple[str, str, bool]] = Counter()
    split_words = 0
    for paragraph in paragraphs:
        words = [(word.surface, word.feature_raw) for word in tagger(paragraph) if not word.surface.isspace()]
        # MeCab cuts Latin words and numbers otherwise than the treebank does.
        is_split = split_words < SPLIT_WORDS and not re.search(r"[A-Za-z]|\d[.,]\d|[０-９]", paragraph)
        analyses.update((form, features, is_split) for form, features in words)
        if is_split:
            found.splits.append(split_japanese(paragraph, [form for form, _ in words]))
            split_words += len(words)
    for (form, raw_features, is_split), count in analyses.items():
        features = raw_features.split(",")
        if not is_split:
            found.tagged[form, japanese_tag(features)] += count
        # An unknown word has no lemma. The treebank keeps the forms of names and numbers.
        if (
            len(features) > 7
            and features[0] in UPOS
            and features[1] not in ("固有名詞", "数詞")
            and JAPANESE.fullmatch(form)
        ):
            found.lemmas[form, features[7].partition("-")[0] or form, UPOS[features[0]]] += count
    return found
