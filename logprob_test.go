package espalier_test

import (
	"bytes"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
)

func logProb(t *testing.T, m *espalier.Model, s *conllu.Sentence) float64 {
	t.Helper()
	got, err := m.LogProb(t.Context(), s)
	must(t, err)
	return got
}

// The model has a tagger and temperatures, and neither may get in the way.
func TestLogProbIsAProbabilityOfTheWords(t *testing.T) {
	opts := espalier.TrainOptions{Method: espalier.Method{Scorer: "generative"}, Dev: sentences(toy(t))}
	m := train(t, toy(t), opts)
	if arc, _ := m.Temperatures(); arc == 1 {
		t.Fatal("the model was not calibrated")
	}
	forms := map[string]bool{"unheard": true}
	for s, err := range sentences(toy(t)) {
		must(t, err)
		for _, w := range s.Words {
			forms[strings.ToLower(w.Form)] = true
		}
		tagged := logProb(t, m, s)
		for i := range s.Words {
			s.Words[i] = conllu.Word{Form: strings.ToUpper(s.Words[i].Form)}
		}
		if plain := logProb(t, m, s); plain != tagged {
			t.Errorf("line %d: %v with annotation, and %v without", s.Line, tagged, plain)
		}
	}
	sum := 0.0
	for first := range forms {
		for second := range forms {
			sum += math.Exp(logProb(t, m, conllu.NewSentence(first, second)))
		}
	}
	if !(math.Abs(sum-1) < 1e-9) {
		t.Errorf("sentences of two words sum to %v", sum)
	}
	if _, err := m.LogProb(t.Context(), conllu.NewSentence(strings.Fields(strings.Repeat("a ", espalier.MaxWords+1))...)); err == nil {
		t.Error("a sentence over the limit was scored")
	}
}

func TestOnlyGenerativeModelsGiveLogProbs(t *testing.T) {
	m, err := espalier.Load("testdata/linear-v1.model")
	must(t, err)
	if _, err := m.LogProb(t.Context(), conllu.NewSentence("Go")); err == nil || !strings.Contains(err.Error(), "generative scorer") {
		t.Errorf("got %v", err)
	}
}

func TestEMOwesNothingToGoldTrees(t *testing.T) {
	opts := espalier.TrainOptions{Method: espalier.Method{Scorer: "generative", Learner: "em"}, Epochs: 4, Threads: 2}
	headless := regexp.MustCompile(`(?m)^((?:[^\t\n]+\t){6})\d+\t[^\t]+`).ReplaceAllString(toy(t), "${1}_\t_")
	blind, again := train(t, headless, opts), train(t, headless, opts)
	if !bytes.Equal(modelBytes(t, blind), modelBytes(t, again)) {
		t.Error("two runs gave different files")
	}
	opts.Dev = sentences(toy(t))
	shown := train(t, toy(t), opts)
	if arc, label := shown.Temperatures(); arc != 1 || label != 1 || shown.Info().Epoch != 4 || shown.Info().DevScores["UAS"] == 0 {
		t.Errorf("temperatures %v and %v, and %+v", arc, label, shown.Info())
	}
	for s, err := range sentences(toy(t)) {
		must(t, err)
		if a, b := logProb(t, blind, s), logProb(t, shown, s); a != b {
			t.Errorf("line %d: %v without trees, and %v with", s.Line, a, b)
		}
	}
}

// The file holds only counts, so this is what holds the smoothing still.
func TestFrozenModelScoresAsItDid(t *testing.T) {
	m, err := espalier.Load("testdata/generative-v1.model")
	must(t, err)
	const want = -14.418691158
	if got := logProb(t, m, conllu.NewSentence("The", "yak", "sees", "the", "dog", ".")); !(math.Abs(got-want) < 1e-8) {
		t.Errorf("got %v, want %v", got, want)
	}
}
