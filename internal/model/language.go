package model

import (
	"sync"

	"github.com/espalier-nlp/espalier/internal/text/language"
)

// WithLanguage returns a model like m that is of the given language, whatever its file says.
func (m *Model) WithLanguage(code string) *Model {
	changed := *m
	changed.info.Language = code
	changed.language = sync.OnceValue(changed.describeLanguage)
	return &changed
}

func (m *Model) describeLanguage() *language.Model {
	words := 0
	for _, set := range m.info.Train {
		words += set.Words
	}
	return language.NewModel(m.info.Language, m.stages.Segmenter.Knows, words)
}

// LanguageChecker returns what warns of input that is not in m's language. cure says what to do about the language that it is in.
func (m *Model) LanguageChecker(warn func(error), cure func(language.Language) string) *language.Checker {
	if warn == nil {
		return new(language.Checker)
	}
	return language.NewChecker(m.language(), warn, cure)
}

// packages are those of the built-in models, by the language's code.
var packages = map[string]string{
	"en": "english", "de": "languages/german", "es": "languages/spanish", "fr": "languages/french", "ja": "languages/japanese",
	"nl": "languages/dutch", "pt": "languages/portuguese", "ru": "languages/russian", "sv": "languages/swedish", "zh": "languages/chinese",
}

// cureInGo is the advice to a program that calls the library.
func cureInGo(found language.Language) string {
	if name, ok := packages[found.Code]; ok {
		return "package " + name + " has a model for it"
	}
	return "to train a model for it: espalier train --treebank " + found.Code + " -o " + found.Code + ".model"
}
