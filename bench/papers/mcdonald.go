package main

import "github.com/espalier-nlp/espalier"

var mcdonaldSystems = []system{
	{"eisner-mira5", espalier.Method{Projective: true, Learner: "mira", KBest: 5}},
	{"mira", espalier.Method{Learner: "mira"}},
	{"factored-mira", espalier.Method{Learner: "factored-mira"}},
}

var mcdonald = paper{"mcdonald", "la_perseus,hu_szeged,da_cdt,en_ewt", mcdonaldSystems, func(banks []*treebank) {
	cell := func(nonProjective bool) func(int, *treebank) string {
		return func(row int, b *treebank) string {
			r := compare(b.test, b.parse(mcdonaldSystems[row].name, b.test), b.parse(mcdonaldSystems[0].name, b.test), nonProjective)
			return uas(r) + " / " + starred(r.UCM, r.Against["UCM"])
		}
	}
	table("McDonald et al., Tables 1 and 2. Test UAS / complete match, against the first row.",
		[]string{"all sentences", "paper: Czech", "paper: English"}, banks, [][]string{
			{"Eisner, 5-best MIRA", "83.3 / 31.3", "90.9 / 37.5"},
			{"Chu-Liu-Edmonds, single-best MIRA", "84.1 / 32.2", "90.2 / 33.2"},
			{"Chu-Liu-Edmonds, factored MIRA", "84.4 / 32.3", "90.2 / 32.3"},
		}, cell(false))
	table("The same, on the sentences with a crossing arc.",
		[]string{"non-projective sentences", "paper: Czech"}, banks, [][]string{
			{"Eisner, 5-best MIRA", "74.8 / 0.0"},
			{"Chu-Liu-Edmonds, single-best MIRA", "81.0 / 14.9"},
			{"Chu-Liu-Edmonds, factored MIRA", "81.5 / 14.3"},
		}, cell(true))
}}
