package english_test

import (
	"context"
	"fmt"
	"log"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/english"
)

func ExampleLoad() {
	model, err := english.Load()
	if err != nil {
		log.Fatal(err)
	}
	sentences := func(yield func(*conllu.Sentence, error) bool) {
		yield(conllu.NewSentence("The", "cat", "saw", "me", "."), nil)
	}
	for s, err := range model.Parse(context.Background(), sentences, espalier.ParseOptions{}) {
		if err != nil {
			log.Fatal(err)
		}
		for _, w := range s.Words {
			fmt.Println(w.ID, w.Form, w.UPOS, w.Head, w.Deprel)
		}
	}
	// Output:
	// 1 The DET 2 det
	// 2 cat NOUN 3 nsubj
	// 3 saw VERB 0 root
	// 4 me PRON 3 obj
	// 5 . PUNCT 3 punct
}
