package segment

import (
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func TestAQuotationMarkStaysOnItsSideOfAWideStop(t *testing.T) {
	// As in a small treebank, no quotation holds a stop.
	treebank := slices.Repeat([]*conllu.Sentence{gold("我们~ 喜欢~ “~ 书~ ”~ 。~"), gold("“~ 我们~ ”~ 喜欢~ 「~ 书~ 」~ ？~")}, 50)
	m := reload(Train(t.Context(), Data{Treebank: treebank}, 0))
	for text, want := range map[string]string{
		"我们喜欢。”我们喜欢":   "我们喜欢。” | 我们喜欢",
		"我们喜欢。“我们喜欢":   "我们喜欢。 | “我们喜欢",
		"我们喜欢？”“我们喜欢":  "我们喜欢？” | “我们喜欢",
		"我们喜欢。」”":      "我们喜欢。」”",
		"「书。」「书。」我们":   "「书。」 | 「书。」 | 我们",
		"我们喜欢。」":       "我们喜欢。」",
		"我们喜欢。”\n\n我们": "我们喜欢。” | 我们",
	} {
		if got := texts(t, m, Options{}, text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
		if got := texts(t, m, Options{OnlyLineEnds: true}, text); strings.Count(got, "|") != strings.Count(text, "\n\n") {
			t.Errorf("%q as one line: got %q", text, got)
		}
	}
}

func TestASpacedGuillemetStaysWithItsQuotation(t *testing.T) {
	treebank := slices.Repeat([]*conllu.Sentence{gold("Il dit « oui »~ ."), gold("« Oui » est bien~ ."), gold("Il dort~ .")}, 50)
	m := reload(Train(t.Context(), Data{Treebank: treebank}, 0))
	for text, want := range map[string]string{
		"« Il dort. » Il dit oui.":    "« Il dort. » | Il dit oui.",
		"« Il dort. » « Il dit. »":    "« Il dort. » | « Il dit. »",
		"Il dort. « Il dit oui. »":    "Il dort. | « Il dit oui. »",
		"Il dit « oui » Il est bien.": "Il dit « oui » Il est bien.",
	} {
		if got := texts(t, m, Options{}, text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
