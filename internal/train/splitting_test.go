package train

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func TestASampleKeepsWholeParagraphsWithinItsLimit(t *testing.T) {
	const paragraphs, limit = 1000, 400
	for _, keepsWords := range []bool{false, true} {
		sample := newParagraphSample(limit, 1)
		sample.keepsWords = keepsWords
		for i := range paragraphs {
			sample.add(conllu.NewSentence(strconv.Itoa(i), "begins"))
			sample.add(conllu.NewSentence("and", "ends"))
			sample.endParagraph()
		}
		kept, late := sample.close(), 0
		for _, p := range kept {
			var words []string
			for _, s := range p.sentences {
				words = append(words, s.Words[0].Form, s.Words[1].Form)
			}
			text := strings.Fields(p.text)
			if len(text) != 4 || slices.Equal(words, text) != keepsWords {
				t.Fatalf("the paragraph %q has the words %q", p.text, words)
			}
			if i, _ := strconv.Atoi(text[0]); i >= paragraphs/2 {
				late++
			}
		}
		if len(kept) != limit/4 || late < len(kept)/3 || late > 2*len(kept)/3 {
			t.Errorf("%d paragraphs are kept, %d of them from the second half", len(kept), late)
		}
	}
}
