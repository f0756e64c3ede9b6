package eval_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/eval"
)

func TestWriteTable(t *testing.T) {
	r := eval.Report{
		Words: eval.Score{Correct: 3, Gold: 4, System: 6, Aligned: 3},
		// 23/160 is 14.375%, but a little less once divided in floating point.
		LAS: eval.Score{Correct: 23, Gold: 160, System: 160, Aligned: 23},
	}
	var b strings.Builder
	if err := r.WriteTable(&b); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"\nWords      |     50.00 |     75.00 |     60.00 |\n",
		"\nLAS        |     14.37 |     14.37 |     14.37 |    100.00\n",
		"\nLCM        |      0.00 |      0.00 |      0.00 |      0.00\n",
	} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("no row %q in\n%s", want, &b)
		}
	}
}

func TestMarshalJSON(t *testing.T) {
	r := &eval.Report{UPOS: eval.Score{Correct: 1, Gold: 8, System: 2, Aligned: 2}}
	b, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	const want = `"Words":{"precision":0,"recall":0,"f1":0,"correct":0,"gold":0,"system":0},` +
		`"UPOS":{"precision":0.5,"recall":0.125,"f1":0.2,"aligned_accuracy":0.5,"correct":1,"gold":8,"system":2,"aligned":2},` +
		`"XPOS":{"precision":0,"recall":0,"f1":0,"aligned_accuracy":0,`
	if !strings.Contains(string(b), want) {
		t.Errorf("got %s\nwant it to hold %s", b, want)
	}
}
