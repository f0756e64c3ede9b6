// Package lemma gives a tagged word its dictionary form.
//
// A word that training saw with its tag is looked up (lexicon.go). For any other, one classifier chooses an edit rule
// (rule.go, guess.go) and another the capitals. Both prefer lemmas that exist, in the treebank or in a word list (wordlist.go,
// lemmaset.go, prefer.go). Once the sentence is parsed, the few lemmas that depend on it are revised (context.go). The
// features, and how entries and rules are stored (records.go), are part of the model format.
//
// train.go makes a model, and adapt.go fine-tunes one. corpus.go and placeholder.go choose the words that they learn from.
package lemma

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/memo"
	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/text/fold"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

// Name is that of the lemmatiser's section in a model file.
const Name = "lemma"

// A Model is what training learned. It is immutable.
type Model struct {
	stored                 section
	lexicon                lexicon
	rules                  ruleSet
	ruleTable, casingTable hashed.Table

	// The rest is empty in a model of revision 0.
	lemmas                   lemmaSet // of the word list
	inflections              lexicon  // of the word list
	overrides                lexicon  // typos, abbreviations and listed marks: looked up first, and no evidence for other words
	senses                   lexicon  // the lemmas among which the sentence decides
	senseTable, capitalTable hashed.Table

	guesses *memo.Cache[string] // by form and tags; nil unless the model was loaded
}

// revision is that of the models that this build trains.
const revision = 1

type section struct {
	LongestEnd int `json:"longest_end"`
	Revision   int `json:"revision,omitempty"`
	// ListFeatures says that the classifiers learned with a word list, and so have weights for what it says.
	ListFeatures bool `json:"list_features,omitempty"`
	// Capitals says that capitalTable was trained.
	Capitals bool `json:"capitals,omitempty"`
}

// spell returns a form as the lexicons have it, and its key.
func spell(form string) (spelling string, key uint64) {
	if key, ok := stableKey(0, form); ok {
		return form, key
	}
	spelling = plainApostrophes(norm.NFC.String(form))
	return spelling, keyOf(spelling)
}

// Lemma returns the lemma of a word, given its form and tags.
func (m *Model) Lemma(w *conllu.Word) string {
	spelling, key := spell(w.Form)
	if lemma, ok := m.overrides.lookUp(spelling, key, w); ok {
		return lemma
	}
	if lemma, ok := m.lexicon.lookUp(spelling, key, w); ok {
		return lemma
	}
	// Every emoji has the key of one smiley, which is no reason to share its lemma.
	if m.stored.Revision > 0 && fold.IsEmoji(w.Form) {
		return norm.NFC.String(w.Form)
	}
	if m.guesses == nil {
		return m.guess(norm.NFC.String(w.Form), w)
	}
	return m.cachedGuess(w)
}

// cachedGuesses is how many guesses a loaded model keeps.
const cachedGuesses = 1 << 15

func (m *Model) cachedGuess(w *conllu.Word) string {
	key := w.Form + "\t" + w.UPOS + "\t" + w.XPOS + "\t" + string(w.Feats)
	cached, vacant := m.guesses.Get(key)
	if cached != nil {
		return *cached
	}
	lemma := m.guess(norm.NFC.String(w.Form), w)
	if vacant != nil {
		vacant.Store(key, strings.Clone(lemma))
	}
	return lemma
}

// Expect prefetches what Lemma will need for these words.
func (m *Model) Expect(words []conllu.Word) {
	for chunk := range slices.Chunk(words, prefetchBatch) {
		var keys [prefetchBatch]uint64
		for i := range chunk {
			keys[i], _ = stableKey(0, chunk[i].Form)
		}
		for _, key := range keys[:len(chunk)] {
			m.lexicon.byForm.Expect(key)
		}
	}
}

// prefetchBatch is about how many memory reads a core can wait for at once.
const prefetchBatch = 32

// Save adds the model to f.
func (m *Model) Save(f *file.File) error {
	m.lexicon.save(f, Name)
	m.rules.save(f)
	m.ruleTable.Save(f, Name+".rule_weights")
	m.casingTable.Save(f, Name+".casing_weights")
	if m.stored.Revision > 0 {
		f.Add(Name+".listed", file.Uint8, m.lemmas, len(m.lemmas))
		m.inflections.save(f, Name+".inflections")
		m.overrides.save(f, Name+".overrides")
		m.senses.save(f, Name+".senses")
		m.senseTable.Save(f, Name+".sense_weights")
		m.capitalTable.Save(f, Name+".capital_weights")
	}
	return file.SaveSection(f, Name, &m.stored)
}

// Load returns the model that Save stored. It keeps the tensors' data.
func Load(f *file.File) (*Model, error) {
	m := &Model{guesses: memo.New[string](cachedGuesses)}
	if err := file.LoadSection(f, Name, &m.stored); err != nil {
		return nil, err
	}
	if m.stored.Revision < 0 || m.stored.Revision > revision {
		return nil, errors.New("the model's lemmatiser is newer than this espalier; upgrade espalier")
	}
	table := func(t *hashed.Table, name string) (err error) {
		*t, err = hashed.Load(f, Name+name)
		return err
	}
	err := cmp.Or(m.lexicon.load(f, Name), m.rules.load(f, m.stored.LongestEnd),
		table(&m.ruleTable, ".rule_weights"), table(&m.casingTable, ".casing_weights"))
	if err == nil && m.stored.Revision > 0 {
		m.lemmas, _, err = f.Vector(Name+".listed", file.Uint8)
		err = cmp.Or(err, m.inflections.load(f, Name+".inflections"), m.overrides.load(f, Name+".overrides"),
			m.senses.load(f, Name+".senses"), table(&m.senseTable, ".sense_weights"), table(&m.capitalTable, ".capital_weights"))
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}
