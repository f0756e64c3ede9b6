package eval_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
)

func ExampleCompare() {
	const gold = `1	Bees	bee	NOUN	_	_	2	nsubj	_	_
2	make	make	VERB	_	_	0	root	_	_
3	honey	honey	NOUN	_	_	2	obj	_	_
4	.	.	PUNCT	_	_	2	punct	_	_
`
	system := strings.Replace(gold, "obj", "obl", 1)

	report, err := eval.Compare(context.Background(),
		conllu.NewReader(strings.NewReader(gold), "gold.conllu").All(),
		conllu.NewReader(strings.NewReader(system), "system.conllu").All(),
		eval.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.WriteTable(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Metric     | Precision |    Recall |  F1 Score | AligndAcc
	// -----------+-----------+-----------+-----------+-----------
	// Tokens     |    100.00 |    100.00 |    100.00 |
	// Sentences  |    100.00 |    100.00 |    100.00 |
	// Words      |    100.00 |    100.00 |    100.00 |
	// UPOS       |    100.00 |    100.00 |    100.00 |    100.00
	// XPOS       |    100.00 |    100.00 |    100.00 |    100.00
	// UFeats     |    100.00 |    100.00 |    100.00 |    100.00
	// AllTags    |    100.00 |    100.00 |    100.00 |    100.00
	// Lemmas     |    100.00 |    100.00 |    100.00 |    100.00
	// UAS        |    100.00 |    100.00 |    100.00 |    100.00
	// LAS        |     75.00 |     75.00 |     75.00 |     75.00
	// CLAS       |     66.67 |     66.67 |     66.67 |     66.67
	// MLAS       |     66.67 |     66.67 |     66.67 |     66.67
	// BLEX       |     66.67 |     66.67 |     66.67 |     66.67
	// UCM        |    100.00 |    100.00 |    100.00 |    100.00
	// LCM        |      0.00 |      0.00 |      0.00 |      0.00
}
