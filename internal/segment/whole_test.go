package segment

import (
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func TestAddressesStayWhole(t *testing.T) {
	sg := segmenter(t, mixed(), Options{LineEnds: true, OnlyLineEnds: true})
	for _, address := range []string{
		"example.se", "Example.Com", "shop.example.museum", "news.site.it/a?b=1", "a.co.example.me", "t.me/birds",
		"localhost:8080", "10.0.0.1:8080/x", "notes.se.txt",
	} {
		sentences := collect(t, sg, strings.NewReader("The cat sees ("+address+"), and "+address+"."))
		if len(sentences) != 1 || len(slices.DeleteFunc(sentences[0].Words, func(w conllu.Word) bool { return w.Form != address })) != 2 {
			t.Errorf("%s was split", address)
		}
	}
}

func TestAMissingSpaceMakesNoAddress(t *testing.T) {
	for _, run := range []string{"there.it", "e.g.the", "U.S.army", "and/or", "1.5.so", "done.Then"} {
		if match := technical().FindString(run); match != "" {
			t.Errorf("%s holds %s", run, match)
		}
	}
}
