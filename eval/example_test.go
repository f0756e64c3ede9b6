package eval_test

import (
	"context"
	"fmt"
	"iter"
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

func sentences(text string) iter.Seq2[*conllu.Sentence, error] {
	return conllu.NewReader(strings.NewReader(text), "").All()
}

const birdsSing = `1	Birds	_	_	_	_	2	nsubj	_	_
2	sing	_	_	_	_	0	root	_	_

`

func ExampleComparePaired() {
	// The new system mends a label in each of six sentences.
	gold := strings.Repeat(birdsSing, 10)
	old := strings.Replace(gold, "nsubj", "obj", 6)

	report, err := eval.ComparePaired(context.Background(), sentences(gold), sentences(gold), sentences(old), eval.Options{})
	if err != nil {
		log.Fatal(err)
	}
	las := report.Against["LAS"]
	fmt.Printf("LAS %.2f against %.2f, p = %v\n", report.LAS.F1(), las.Other.F1(), las.P)
	// Output: LAS 1.00 against 0.70, p = 0.03125
}

func ExampleCompare_byLabel() {
	gold := strings.Repeat(birdsSing, 4)
	system := strings.Replace(gold, "nsubj", "obj", 1)

	report, err := eval.Compare(context.Background(), sentences(gold), sentences(system), eval.Options{ByLabel: true})
	if err != nil {
		log.Fatal(err)
	}
	subjects := report.ByLabel["nsubj"]
	fmt.Println("precision", subjects.Precision(), "recall", subjects.Recall())
	// Output: precision 1 recall 0.75
}

func ExampleCompare_oracle() {
	system := "# rank = 1\n" + strings.Replace(birdsSing, "nsubj", "obj", 1) + "# rank = 2\n" + birdsSing

	report, err := eval.Compare(context.Background(), sentences(birdsSing), sentences(system), eval.Options{Oracle: true})
	if err != nil {
		log.Fatal(err)
	}
	for i, las := range report.Oracle {
		fmt.Printf("k = %d: LAS %.2f\n", i+1, las.F1())
	}
	// Output:
	// k = 1: LAS 0.50
	// k = 2: LAS 1.00
}

func ExampleCalibration() {
	const system = `1	Birds	_	_	_	_	2	obj	_	HeadProb=0.9|ArcProb=0.4
2	sing	_	_	_	_	0	root	_	HeadProb=0.9|ArcProb=0.9
`
	report, err := eval.Compare(context.Background(), sentences(birdsSing), sentences(system), eval.Options{Calibration: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ECE of heads %.2f, of arcs %.2f\n", report.HeadProb.ECE, report.ArcProb.ECE)
	fmt.Printf("%+v\n", report.ArcProb.Coverage[5])
	// Output:
	// ECE of heads 0.10, of arcs 0.25
	// {Share:0.5 Threshold:0.9 Accuracy:1}
}
