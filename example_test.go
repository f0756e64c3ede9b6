package espalier_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/english"
)

// Find each sentence's subject in a CoNLL-U stream.
func ExampleModel_Parse() {
	model, err := english.Load()
	if err != nil {
		log.Fatal(err)
	}
	var input strings.Builder
	for i, form := range strings.Fields("The old man from Paris likes music .") {
		fmt.Fprintf(&input, "%d\t%s\t_\t_\t_\t_\t_\t_\t_\t_\n", i+1, form)
	}
	sentences := conllu.NewReader(strings.NewReader(input.String()), "input").All()

	for s, err := range model.Parse(context.Background(), sentences, espalier.ParseOptions{}) {
		if err != nil {
			log.Fatal(err)
		}
		for _, dependent := range s.Children(s.Root().ID) {
			if dependent.Deprel != "nsubj" {
				continue
			}
			for _, w := range s.Subtree(dependent.ID) {
				fmt.Print(w.Form, " ")
			}
		}
	}
	// Output: The old man from Paris
}

func ExampleTrain() {
	file, err := os.Open("testdata/toy.conllu")
	if err != nil {
		log.Fatal(err)
	}
	model, err := espalier.Train(context.Background(), conllu.NewReader(file, file.Name()).All(), espalier.TrainOptions{})
	file.Close()
	if err != nil {
		log.Fatal(err)
	}
	// model.Save("toy.model") would keep it, for Load or "espalier parse -m".
	fmt.Println(model.Info().Train[0].Sentences, model.Labels())
	// Output: 24 [amod det nsubj obj punct root]
}
