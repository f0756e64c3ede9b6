package conllu_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

const benchWords, benchSentences = 20, 500

func benchText() string {
	sentence := "# sent_id = a-1\n# text = " + strings.Repeat("pears ", benchWords) + "\n"
	for id := 1; id <= benchWords; id++ {
		sentence += fmt.Sprintf("%d\tpears\tpear\tNOUN\tNNS\tNumber=Plur\t%d\tconj\t%[2]d:conj\t_\n", id, id-1)
	}
	return strings.Repeat(sentence+"\n", benchSentences)
}

func reportWords(b *testing.B) {
	b.ReportMetric(float64(b.N)*benchWords*benchSentences/b.Elapsed().Seconds(), "words/s")
}

func BenchmarkRead(b *testing.B) {
	text := benchText()
	for b.Loop() {
		for _, err := range conllu.NewReader(strings.NewReader(text), "").All() {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
	reportWords(b)
}

func BenchmarkWrite(b *testing.B) {
	sentences := mustRead(b, benchText())
	w := conllu.NewWriter(io.Discard)
	for b.Loop() {
		for _, s := range sentences {
			if err := w.Write(s); err != nil {
				b.Fatal(err)
			}
		}
	}
	reportWords(b)
}
