"""Make a lemmatiser's word list from the tables of spacy-lookups-data, which give each form one lemma and no tag."""

import gzip
import json
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import distribution
from os.path import commonprefix
from pathlib import Path

from words import Frequencies

# A model keeps 6 bytes for a lemma, and about 60 for a form.
LEMMAS, FORMS = 25_000, 1_500
# A lemma's count is given as if the corpus had so many words.
CORPUS_WORDS = 1_000_000
# The lemmatiser's rules change only an ending, so a form that keeps less of its lemma than this is irregular.
REGULAR_SHARE = 0.6
SHORTEST_FORM = 4


def table_path(code: str) -> Path:
    folder = distribution("spacy-lookups-data").locate_file("spacy_lookups_data/data")
    return Path(str(folder), f"{code}_lemma_lookup.json.gz")


def read_table(code: str) -> dict[str, str]:
    table: dict[str, str | list[str]] = json.loads(gzip.decompress(table_path(code).read_bytes()))
    first = {form: lemmas if isinstance(lemmas, str) else lemmas[0] for form, lemmas in table.items()}
    return {form: lemma for form, lemma in first.items() if form.isalpha() and lemma.isalpha()}


def is_irregular(form: str, lemma: str) -> bool:
    """Report whether rules would miss the lemma. Short or unrelated forms are mostly pronouns with odd lemmas."""
    form, lemma = form.lower(), lemma.lower()
    is_related = len(form) >= SHORTEST_FORM and lemma[0] in form
    return is_related and len(commonprefix([form, lemma])) < REGULAR_SHARE * (len(lemma) - 1)


def word_list(code: str, frequency: Frequencies) -> Iterator[tuple[str, str, str, int]]:
    """Yield the rows for the commonest lemmas, and for the commonest irregular forms."""
    table = read_table(code)
    shares: dict[str, float] = defaultdict(float)
    for form, lemma in ({lemma: lemma for lemma in table.values()} | table).items():
        shares[lemma] += frequency(form)
    for lemma in sorted(shares, key=shares.__getitem__, reverse=True)[:LEMMAS]:
        yield lemma, lemma, "_", round(shares[lemma] * CORPUS_WORDS)
    # A form that is a lemma too is better left alone, and one with a capital is found by its lower case.
    forms = [form for form in table if form not in shares and (form.islower() or form.lower() not in table)]
    irregular = [form for form in forms if is_irregular(form, table[form])]
    for form in sorted(irregular, key=frequency, reverse=True)[:FORMS]:
        yield form, table[form], "_", 0
