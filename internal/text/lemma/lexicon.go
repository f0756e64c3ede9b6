package lemma

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/text/fold"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

// An entry is a lemma that training saw. One with tags is an exception, which
// holds only for that XPOS and FEATS.
type entry struct{ form, upos, lemma, tags string }

func tagsOf(w *conllu.Word) string { return w.XPOS + " " + string(w.Feats) }

// sortedSet sorts entries that have no tags, and drops the repeats.
func sortedSet(entries []entry) []entry {
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.form, b.form), cmp.Compare(a.upos, b.upos), cmp.Compare(a.lemma, b.lemma))
	})
	return slices.Compact(entries)
}

// A lexicon finds entries by form or by lemma, whatever their case.
type lexicon struct {
	entries         records
	byForm, byLemma chain
}

const (
	formLink = iota
	lemmaLink
)

// newLexicon stores entries, in which each exception is ahead of the entry that it overrides.
func newLexicon(entries []entry) (lex lexicon) {
	list := make([]record, len(entries))
	for i, e := range entries {
		// A lemma that is the form is left out.
		if e.lemma == e.form {
			e.lemma = ""
		}
		list[i].fields = [4]string{e.form, e.upos, e.lemma, e.tags}
	}
	lex.byForm = newChain(list, formLink, func(i int) uint64 { return keyOf(entries[i].form) })
	lex.byLemma = newChain(list, lemmaLink, func(i int) uint64 { return keyOf(entries[i].lemma) })
	lex.entries = encode(list)
	return lex
}

func (lex *lexicon) save(f *file.File, prefix string) {
	f.Add(prefix+".entries", file.Uint8, lex.entries, len(lex.entries))
	lex.byForm.Save(f, prefix+".by_form")
	lex.byLemma.Save(f, prefix+".by_lemma")
}

func (lex *lexicon) load(f *file.File, prefix string) error {
	var errs [3]error
	lex.entries, _, errs[0] = f.Vector(prefix+".entries", file.Uint8)
	lex.byForm, errs[1] = loadChain(f, prefix+".by_form", formLink)
	lex.byLemma, errs[2] = loadChain(f, prefix+".by_lemma", lemmaLink)
	return cmp.Or(errs[:]...)
}

// keyOf hashes s folded and in lower case.
func keyOf(s string) uint64 {
	if key, ok := stableKey(0, s); ok {
		return key
	}
	return hashed.String(fold.Lower(s))
}

// stableKey extends a key by s, in lower case, if folding leaves s as it is for sure.
func stableKey(key uint64, s string) (_ uint64, ok bool) {
	for _, r := range s {
		lower, ok := fold.StableLower(r)
		switch {
		case !ok:
			return 0, false
		case lower < utf8.RuneSelf:
			key = hashed.ExtendByte(key, byte(lower))
		default:
			key = hashed.Extend(key, string(lower))
		}
	}
	return key, true
}

func (r *record) entry() entry {
	return entry{r.fields[0], r.fields[1], cmp.Or(r.fields[2], r.fields[0]), r.fields[3]}
}

// all returns every entry, in order.
func (lex *lexicon) all() (entries []entry) {
	for _, r := range lex.entries.all() {
		entries = append(entries, r.entry())
	}
	return entries
}

// find yields the entries that a chain has for a key.
func (lex *lexicon) find(c *chain, key uint64) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		var r record
		for place := c.Find(key); lex.entries.read(place, &r); place = c.next(place, &r) {
			if r.fields[0] == "" || !yield(r.entry()) {
				return
			}
		}
	}
}

var apostrophes = strings.NewReplacer("’", "'", "ʼ", "'")

// plainApostrophes straightens the curly apostrophes in a word. A lone quotation mark is left as it is.
func plainApostrophes(form string) string {
	if len(form) <= len("’") && form != "ʼ" || !strings.ContainsAny(form, "’ʼ") {
		return form
	}
	return apostrophes.Replace(form)
}

// lookUp returns the lemma that training saw most for this spelling and these tags.
func (lex *lexicon) lookUp(spelling string, key uint64, w *conllu.Word) (lemma string, ok bool) {
	for e := range lex.find(&lex.byForm, key) {
		if e.form == spelling && e.upos == w.UPOS && (e.tags == "" || e.isFor(w)) {
			return e.lemma, true
		}
	}
	return "", false
}

// isFor reports whether e.tags is tagsOf(w).
func (e *entry) isFor(w *conllu.Word) bool {
	n := len(w.XPOS)
	return len(e.tags) > n && e.tags[:n] == w.XPOS && e.tags[n] == ' ' && e.tags[n+1:] == string(w.Feats)
}
