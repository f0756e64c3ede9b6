package segment

import (
	"errors"

	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

// Name is the name of the segmenter's section in a model file.
const Name = "segment"

// A Model is a trained segmenter. It is immutable.
type Model struct {
	stored section

	dictionary *dictionary
	vocabulary *Vocabulary // nil if there is none
	spaces     spaceSet
	expansions *expansions
	rules      *ruleSet
	tables     [len(tableNames)]hashed.Table
	opinions   [len(opinionNames)]*correction // nil where there is none
}

// These index a Model's tables, which hold the weights of its classifiers.
const tokenTable, expansionTable, sentenceTable, filterTable, transcriptTable = 0, 1, 2, 3, 4

var tableNames = [...]string{Name + ".tokens", Name + ".expansions", Name + ".sentences", Name + ".glances", Name + ".transcripts"}

// revision numbers the features and rules of new models. Revision 1 added the features for
// edited prose, the rules for code, lists and quotations, and the classifier for transcripts.
const revision = 1

// section is the part of a Model that is stored as JSON.
type section struct {
	Tags          []string    `json:"tags"`
	Spaces        [][2]class  `json:"spaces,omitempty"`
	Expansions    []expansion `json:"expansions,omitempty"`
	Abbreviations []string    `json:"abbreviations,omitempty"`
	Revision      int         `json:"revision,omitempty"`
	Lengths       lengths     `json:"lengths,omitzero"`
	Vocabulary    bool        `json:"vocabulary,omitempty"`

	Opinions [len(opinionNames)]scope `json:"opinions,omitzero"`
}

// newModel builds the lookup structures for a section. The caller sets the tables.
func newModel(stored section, words hashed.Index) (m *Model, err error) {
	if stored.Revision < 0 || stored.Revision > revision {
		return nil, errors.New("unknown revision of the segmenter")
	}
	if l := stored.Lengths; l != (lengths{}) && (stored.Revision == 0 || l.Mean < 1 || l.Unpunctuated < minUnpunctuated) {
		return nil, errors.New("impossible lengths of sentences")
	}
	m = &Model{stored: stored, dictionary: &dictionary{words, []uint64{0}}}
	for _, name := range stored.Tags {
		m.dictionary.tags = append(m.dictionary.tags, tagHash(name))
	}
	for _, pair := range stored.Spaces {
		if max(pair[0], pair[1]) > emoji {
			return nil, errors.New("unknown class of character")
		}
		m.spaces[pair[0]][pair[1]] = true
	}
	m.expansions, err = indexExpansions(stored.Expansions)
	if err != nil {
		return nil, err
	}
	m.rules, err = newRuleSet(stored.Revision, stored.Abbreviations, nil)
	return m, err
}

func (m *Model) setVocabulary(v *Vocabulary) { m.vocabulary, m.stored.Vocabulary = v, v != nil }

// Tags returns the UPOS of the treebank's tokens. The caller must not change them.
func (m *Model) Tags() []string { return m.stored.Tags }

// tableNames lists the tables that the model's revision has.
func (m *Model) tableNames() []string {
	if m.stored.Revision == 0 {
		return tableNames[:transcriptTable]
	}
	return tableNames[:]
}

// Save adds the model to f.
func (m *Model) Save(f *file.File) error {
	for i, name := range m.tableNames() {
		m.tables[i].Save(f, name)
	}
	m.saveOpinions(f)
	if m.vocabulary != nil {
		m.vocabulary.save(f)
	}
	m.dictionary.index.Save(f, Name+".dictionary")
	return file.SaveSection(f, Name, &m.stored)
}

// Load returns the model that Save stored. The model refers to f's tensors, and does not copy them.
func Load(f *file.File) (*Model, error) {
	var stored section
	if err := file.LoadSection(f, Name, &stored); err != nil {
		return nil, err
	}
	words, err := hashed.LoadIndex(f, Name+".dictionary")
	if err != nil {
		return nil, err
	}
	m, err := newModel(stored, words)
	if err != nil {
		return nil, file.Damaged(err)
	}
	for i, name := range m.tableNames() {
		m.tables[i], err = hashed.Load(f, name)
		if err != nil {
			return nil, err
		}
	}
	if stored.Vocabulary {
		m.vocabulary, err = loadVocabulary(f)
		if err != nil {
			return nil, err
		}
	}
	if err := m.loadOpinions(f); err != nil {
		return nil, err
	}
	return m, nil
}
