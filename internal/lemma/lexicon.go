package lemma

import (
	"errors"
	"iter"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/fold"
	"github.com/espalier-nlp/espalier/internal/hashed"
)

// An entry is a lemma that training saw. One with tags is an exception, which
// holds only for that XPOS and FEATS.
type entry struct {
	form, upos, lemma, tags string

	// The entries before it with the same folded form, and the same folded
	// lemma. Entry 0 is none.
	sameForm, sameLemma int32
}

func tagsOf(w *conllu.Word) string { return w.XPOS + " " + string(w.Feats) }

// line is how an entry is stored. A lemma that is the form is left out.
func (e *entry) line() string {
	lemma := e.lemma
	if lemma == e.form {
		lemma = ""
	}
	return e.form + "\t" + e.upos + "\t" + lemma + "\t" + e.tags + "\n"
}

// A lexicon finds entries by form or by lemma, whatever their case.
type lexicon struct {
	entries         []entry
	byForm, byLemma map[uint64]int32
}

func keyOf(s string) uint64 { return hashed.String(fold.Lower(s)) }

func indexLexicon(stored string) (*lexicon, error) {
	size := strings.Count(stored, "\n")
	lex := &lexicon{make([]entry, 1, size+1), make(map[uint64]int32, size), make(map[uint64]int32, size)}
	for line := range strings.Lines(stored) {
		var e entry
		var whole bool
		e.form, line, _ = strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		e.upos, line, _ = strings.Cut(line, "\t")
		if e.lemma, e.tags, whole = strings.Cut(line, "\t"); !whole || e.form == "" {
			return nil, errors.New("an entry of the lexicon is cut short")
		}
		form := keyOf(e.form)
		lemma := form
		if e.lemma == "" {
			e.lemma = e.form
		} else {
			lemma = keyOf(e.lemma)
		}
		e.sameForm, e.sameLemma = lex.byForm[form], lex.byLemma[lemma]
		lex.byForm[form], lex.byLemma[lemma] = int32(len(lex.entries)), int32(len(lex.entries))
		lex.entries = append(lex.entries, e)
	}
	return lex, nil
}

func (lex *lexicon) withForm(key uint64) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for i := lex.byForm[key]; i != 0 && yield(&lex.entries[i]); {
			i = lex.entries[i].sameForm
		}
	}
}

func (lex *lexicon) withLemma(key uint64) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for i := lex.byLemma[key]; i != 0 && yield(&lex.entries[i]); {
			i = lex.entries[i].sameLemma
		}
	}
}

var apostrophes = strings.NewReplacer("’", "'", "ʼ", "'")

// plainApostrophes respells a word with curly ones. A quotation mark alone stays.
func plainApostrophes(form string) string {
	if len(form) <= len("’") && form != "ʼ" || !strings.ContainsAny(form, "’ʼ") {
		return form
	}
	return apostrophes.Replace(form)
}

// lookUp returns the lemma that training saw most for this spelling and these tags.
func (lex *lexicon) lookUp(form string, w *conllu.Word) (lemma string, ok bool) {
	form = plainApostrophes(form)
	for e := range lex.withForm(keyOf(form)) {
		switch {
		case e.form != form || e.upos != w.UPOS:
		case e.tags == "":
			lemma, ok = e.lemma, true
		case e.tags == tagsOf(w):
			return e.lemma, true
		}
	}
	return lemma, ok
}
