package espalier_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/english"
)

func TestParsingWarnsOfAnotherLanguage(t *testing.T) {
	m, err := english.Load()
	must(t, err)
	var got []string
	opts := espalier.ParseOptions{Text: espalier.TextOptions{Warn: func(err error) { got = append(got, err.Error()) }}}
	write(t, m.ParseText(t.Context(), "The dog is asleep on the sofa.", opts))
	parsed := write(t, m.ParseText(t.Context(), strings.Repeat("Der Hund schläft auf dem Sofa, und ich auch. ", 100), opts))
	write(t, m.Parse(t.Context(), sentences(parsed), opts))
	write(t, m.ParseText(t.Context(), "Il cane dormiva sul divano quando siamo tornati, e non ha voluto alzarsi perché era molto stanco.", opts))
	const german = ": this looks like German, but the model is for English; package languages/german has a model for it"
	const italian = ": this looks like Italian, but the model is for English; to train a model for it: espalier train --treebank it -o it.model"
	if want := []string{"line 1" + german, "data/in.conllu:1" + german, "line 1" + italian}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAModelInheritsOnlyTheLanguageOfItsData(t *testing.T) {
	old := train(t, toy(t), espalier.TrainOptions{Epochs: 1, Language: "en"})
	dutch := strings.Repeat(rows("1 katten 2 nsubj", "2 zingen 0 root"), 30)
	for i, c := range []struct {
		data       string
		opts       espalier.TrainOptions
		want       string
		keepsLemma bool
	}{
		{toy(t), espalier.TrainOptions{Init: old, Epochs: 1}, "en", true},
		{toy(t), espalier.TrainOptions{Teacher: old, Epochs: 1}, "en", true},
		{toy(t), espalier.TrainOptions{Parser: old}, "en", true},
		{toy(t), espalier.TrainOptions{Parser: old, Language: "sco"}, "sco", true},
		{dutch, espalier.TrainOptions{Init: old, Epochs: 1}, "", false},
		{dutch, espalier.TrainOptions{Init: old, Epochs: 1, Language: "nl"}, "nl", false},
		// These words are too few to prove anything, so the stated language decides.
		{rows("1 cats 0 root"), espalier.TrainOptions{Init: old, Epochs: 1}, "en", true},
		{rows("1 cats 0 root"), espalier.TrainOptions{Init: old, Epochs: 1, Language: "sco"}, "sco", false},
	} {
		m, err := espalier.LoadBytes(modelBytes(t, train(t, c.data, c.opts)))
		must(t, err)
		lemmatised := !strings.HasPrefix(parse(t, m, rows("1 cats _ _"), 1), "1\tcats\t_")
		if got := m.Info().Language; got != c.want || lemmatised != c.keepsLemma {
			t.Errorf("case %d has the language %q, and lemmas: %v", i, got, lemmatised)
		}
	}
	for _, code := range []string{"German", "DE", "de-AT", "d"} {
		if _, err := espalier.Train(t.Context(), sentences(toy(t)), espalier.TrainOptions{Language: code}); err == nil {
			t.Errorf("%s was taken for a code", code)
		}
	}
}

func TestTrainingWarnsOfVectorsThatCoverLittle(t *testing.T) {
	data := rows("1 Cats 2 nsubj", "2 chase 0 root", "3 small 4 amod", "4 birds 2 obj", "5 . 2 punct")
	for vectors, want := range map[string]string{
		"cats 1 0\nchase 0 1\nkatzen 1 1\n": "v.txt: only 50% of the training data's words have a vector",
		"cats 1 0\nchase 0 1\nBirds 1 1\n":  "",
	} {
		got := ""
		warn := func(err error) { got, _, _ = strings.Cut(err.Error(), ";") }
		train(t, data, espalier.TrainOptions{Epochs: 1, Embeddings: strings.NewReader(vectors), EmbeddingsName: "v.txt", Warn: warn})
		if got != want {
			t.Errorf("%q gave %q", vectors, got)
		}
	}
}
