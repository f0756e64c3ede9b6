// Package lemma gives a tagged word its dictionary form.
//
// A word that training saw with its tag is looked up (lexicon.go). For any
// other, one classifier chooses an edit rule (rule.go, guess.go) and another
// the capitals. Their features are part of the model format.
package lemma

import (
	"golang.org/x/text/unicode/norm"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/hashed"
	"github.com/espalier-nlp/espalier/internal/modelfile"
)

// Name is that of the lemmatiser's section in a model file.
const Name = "lemma"

// A Model is what training learned. It is immutable.
type Model struct {
	stored section

	*lexicon
	rules                  ruleSet
	ruleTable, casingTable *hashed.Table
}

type section struct {
	Lexicon string `json:"lexicon"`
	Rules   []rule `json:"rules"`
}

// newModel indexes a section. The tables are for the caller to set.
func newModel(stored section) (*Model, error) {
	lex, err := indexLexicon(stored.Lexicon)
	return &Model{stored: stored, lexicon: lex, rules: indexRules(stored.Rules)}, err
}

// Lemma returns the lemma of a word, given its form and tags.
func (m *Model) Lemma(w *conllu.Word) string {
	form := norm.NFC.String(w.Form)
	if lemma, ok := m.lookUp(form, w); ok {
		return lemma
	}
	return m.guess(form, w)
}

// Save adds the model to f.
func (m *Model) Save(f *modelfile.File) error {
	m.ruleTable.Save(f, Name+".rules")
	m.casingTable.Save(f, Name+".casings")
	return modelfile.Put(f, Name, &m.stored)
}

// Load returns the model that Save stored.
func Load(f *modelfile.File) (*Model, error) {
	var stored section
	if err := modelfile.Get(f, Name, &stored); err != nil {
		return nil, err
	}
	m, err := newModel(stored)
	if err != nil {
		return nil, modelfile.Damaged(err)
	}
	if m.ruleTable, err = hashed.Load(f, Name+".rules"); err != nil {
		return nil, err
	}
	if m.casingTable, err = hashed.Load(f, Name+".casings"); err != nil {
		return nil, err
	}
	return m, nil
}
