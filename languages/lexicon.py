"""Make a lemmatiser's word list from the tables of spacy-lookups-data, which give each form one lemma and no tag."""

import gzip
import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.metadata import distribution
from os.path import commonprefix
from pathlib import Path

from words import Frequencies

# A model keeps 6 bytes for a lemma, and about 60 for a form.
LEMMAS, FORMS = 18_000, 1_000
# A lemma's count is given as if the corpus had so many words.
CORPUS_WORDS = 1_000_000
# A rule counts as learned if so many of the treebank's forms show it.
REGULAR_FORMS = 10
SHORTEST_FORM = 4


def table_path(code: str) -> Path:
    folder = distribution("spacy-lookups-data").locate_file("spacy_lookups_data/data")
    return Path(str(folder), f"{code}_lemma_lookup.json.gz")


def read_table(code: str) -> dict[str, str]:
    table: dict[str, str | list[str]] = json.loads(gzip.decompress(table_path(code).read_bytes()))
    first = {form: lemmas if isinstance(lemmas, str) else lemmas[0] for form, lemmas in table.items()}
    return {form: lemma for form, lemma in first.items() if form.isalpha() and lemma.isalpha()}


def rule(form: str, lemma: str) -> tuple[str, str]:
    """Return the ending that the form loses, and the one that it gains."""
    form, lemma = form.lower(), lemma.lower()
    stem = len(commonprefix([form, lemma]))
    return form[stem:], lemma[stem:]


def is_plausible(form: str, lemma: str) -> bool:
    """Short or unrelated forms are mostly pronouns, whose lemmas in the tables are not the treebanks'."""
    return len(form) >= SHORTEST_FORM and lemma[0].lower() in form.lower()


def word_list(code: str, frequency: Frequencies, treebank: set[tuple[str, str]]) -> Iterator[tuple[str, str, str, int]]:
    """Yield rows for the commonest lemmas, and the commonest forms that the treebank's pairs do not teach."""
    table = read_table(code)
    shares: dict[str, float] = defaultdict(float)
    for form, lemma in ({lemma: lemma for lemma in table.values()} | table).items():
        shares[lemma] += frequency(form)
    for lemma in sorted(shares, key=shares.__getitem__, reverse=True)[:LEMMAS]:
        yield lemma, lemma, "_", round(shares[lemma] * CORPUS_WORDS)
    # A form that is a lemma too is better left alone, and one with a capital is found by its lower case.
    forms = [form for form in table if form not in shares and (form.islower() or form.lower() not in table)]
    known = {form for form, _ in treebank}
    rules = Counter(rule(form, lemma) for form, lemma in treebank)
    unknown = [form for form in forms if form not in known and is_plausible(form, table[form])]
    irregular = [form for form in unknown if rules[rule(form, table[form])] < REGULAR_FORMS]
    for form in sorted(irregular, key=frequency, reverse=True)[:FORMS]:
        yield form, table[form], "_", 0
