package espalier_test

import (
	"bytes"
	"iter"
	"os"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func toy(t *testing.T) string { return readFile(t, "testdata/toy.conllu") }

func sentences(text string) iter.Seq2[*conllu.Sentence, error] {
	return conllu.NewReader(strings.NewReader(text), "data/in.conllu").All()
}

// rows makes CoNLL-U from lines of "id form head label".
func rows(lines ...string) string {
	var text strings.Builder
	for _, line := range lines {
		if f := strings.Fields(line); len(f) == 4 {
			line = strings.Join([]string{f[0], f[1], "_", "X", "_", "_", f[2], f[3], "_", "_"}, "\t")
		}
		text.WriteString(line + "\n")
	}
	return text.String() + "\n"
}

func train(t *testing.T, text string, opts espalier.TrainOptions) *espalier.Model {
	t.Helper()
	m, err := espalier.Train(t.Context(), sentences(text), opts)
	must(t, err)
	return m
}

// parse returns the model's output as CoNLL-U.
func parse(t *testing.T, m *espalier.Model, text string, threads int) string {
	t.Helper()
	return write(t, m.Parse(t.Context(), sentences(text), espalier.ParseOptions{Threads: threads}))
}

func write(t *testing.T, results iter.Seq2[*espalier.Result, error]) string {
	t.Helper()
	var out strings.Builder
	w := conllu.NewWriter(&out)
	for result, err := range results {
		must(t, err)
		must(t, w.Write(result.Sentence))
	}
	must(t, w.Flush())
	return out.String()
}

func modelBytes(t *testing.T, m *espalier.Model) []byte {
	t.Helper()
	var file bytes.Buffer
	_, err := m.WriteTo(&file)
	must(t, err)
	return file.Bytes()
}
