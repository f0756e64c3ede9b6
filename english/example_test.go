package english_test

import (
	"context"
	"fmt"
	"log"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/english"
)

func ExampleLoad() {
	model, err := english.Load()
	if err != nil {
		log.Fatal(err)
	}
	for s, err := range model.ParseText(context.Background(), "The cats didn't see me.", espalier.ParseOptions{}) {
		if err != nil {
			log.Fatal(err)
		}
		for _, w := range s.Words {
			fmt.Println(w.ID, w.Form, w.Lemma, w.UPOS, w.Head, w.Deprel)
		}
	}
	// Output:
	// 1 The the DET 2 det
	// 2 cats cat NOUN 5 nsubj
	// 3 did do AUX 5 aux
	// 4 n't not PART 5 advmod
	// 5 see see VERB 0 root
	// 6 me I PRON 5 obj
	// 7 . . PUNCT 5 punct
}
