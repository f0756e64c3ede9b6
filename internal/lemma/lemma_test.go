package lemma

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/modelfile"
)

// word reads "form UPOS XPOS lemma".
func word(line string) conllu.Word {
	f := strings.Fields(line)
	return conllu.Word{Form: f[0], UPOS: f[1], XPOS: f[2], Feats: "_", Lemma: f[3]}
}

func trained(t *testing.T, lines []string) *Model {
	t.Helper()
	s := new(conllu.Sentence)
	for _, line := range lines {
		s.Words = append(s.Words, word(line))
	}
	m, err := Train(t.Context(), []*conllu.Sentence{s}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if m == nil {
		return nil
	}
	f := new(modelfile.File)
	if err := m.Save(f); err != nil {
		t.Fatal(err)
	}
	if m, err = Load(f); err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLemmas(t *testing.T) {
	lines := []string{
		"saw VERB past see", "saw VERB past see", "saw VERB base saw", "saw NOUN one saw", "n't PART _ not", "café NOUN one café",
		"went VERB past go", "was AUX past be", "is AUX now be", "Is AUX now be", "Was AUX past be",
	}
	for stem := range strings.FieldsSeq("bak hop lik mov nam rak sav tam vot wav") {
		title := strings.ToUpper(stem[:1]) + stem[1:]
		lines = append(lines, stem+"ies NOUN many "+stem+"y", stem+"os NOUN many "+stem+"o", title+"as NOUN many "+stem+"a",
			"ge"+stem+"t VERB done "+stem+"en", title+"ers PROPN many "+title+"er", stem+" NOUN one "+stem)
	}
	m := trained(t, lines)
	for _, line := range []string{
		"saw VERB past see", "saw VERB base saw", "saw VERB other see", "saw NOUN one saw", "n’t PART _ not", "cafe\u0301 NOUN one café",
		"Went VERB past go", "ponies NOUN many pony", "zeros NOUN many zero", "Sofas NOUN many sofa", "gesagt VERB done sagen",
		"McIvers PROPN many McIver", "zed NOUN one zed", "s NOUN many s",
	} {
		if w := word(line); m.Lemma(&w) != w.Lemma {
			t.Errorf("%s: got %q", line, m.Lemma(&w))
		}
	}
}

func TestATreebankWithoutLemmasGivesNoModel(t *testing.T) {
	if trained(t, []string{"cats NOUN many _"}) != nil {
		t.Error("got a model")
	}
}

func TestARuleGivesTheLemmaThatItCameFrom(t *testing.T) {
	rng, letters, found := rand.New(rand.NewPCG(1, 2)), []rune("abé中"), 0
	random := func() string {
		word := make([]rune, 1+rng.IntN(8))
		for i := range word {
			word[i] = letters[rng.IntN(len(letters))]
		}
		return string(word)
	}
	for range 2000 {
		form, lemma := random(), random()
		if r, ok := ruleBetween(form, lemma); ok {
			if found++; !strings.HasSuffix(form, r.OldEnd) || r.NewStart+r.stem(form)+r.NewEnd != lemma {
				t.Fatalf("%s to %s gives %+v", form, lemma, r)
			}
		}
	}
	if found < 500 {
		t.Errorf("only %d pairs had a rule", found)
	}
}

func TestADamagedLexiconIsRefused(t *testing.T) {
	for _, stored := range []string{"a\tX\n", "\tX\t\t\n"} {
		if _, err := indexLexicon(stored); err == nil {
			t.Errorf("%q was accepted", stored)
		}
	}
}
