package eval_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
)

func TestErrorsHavePositions(t *testing.T) {
	long := strings.Repeat("€", 50)
	many := strings.Repeat(" a", 8193)
	for _, c := range []struct {
		name, gold, system string
		file               string
		line               int
		want               string
	}{
		{"other text", "a ; the cat", "a t he cot", "system", 4, `gold:4: the system has "a t he cot" where gold has "the cat"`},
		{"in a multiword token", "a 2-3/du de le", "a 2-3/da de le", "system", 2, "gold:2"},
		{"in a long token", long + "é" + long, long + "è" + long, "system", 1, `"…€€€€€€€è€€€€€€€…"`},
		{"case", "a", "A", "system", 1, "differs"},
		{"a zero-width space", "a\u200bb", "ab", "system", 1, `"a\u200bb"`},
		{"short system", "a ; b c", "a b", "gold", 4, `the system text ends at system:2 with "a b", but the gold text goes on: "b c"`},
		{"short gold", "a", "a ; b", "system", 3, "the gold text ends"},
		{"empty system", "a", "", "gold", 1, "the system text is empty"},
		{"unknown head", "a b", "a b/_", "system", 2, "HEAD"},
		{"cycle", "x ; a/2 b/1", "x a b", "gold", 3, "cycle"},
		{"only spaces", "a", "a \u00a0", "system", 2, "FORM is empty"},
		{"endless region", "1-8193/x" + many, "1-8193/x" + many, "gold", 2, "too many words"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := eval.Compare(t.Context(), read("gold", c.gold), read("system", c.system), eval.Options{})
			e, ok := errors.AsType[*conllu.Error](err)
			if !ok || e.File != c.file || e.Line != c.line || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v\nwant %s:%d and %s", err, c.file, c.line, c.want)
			}
		})
	}
}

func TestErrorsInSentencesBuiltByHand(t *testing.T) {
	words := []conllu.Word{{ID: 1, Form: "a"}, {ID: 2, Form: "b"}}
	good := &conllu.Sentence{Words: words}
	for name, bad := range map[string]*conllu.Sentence{
		"nil":               nil,
		"other text":        {Words: []conllu.Word{{ID: 1, Form: "z"}}},
		"no form":           {Words: []conllu.Word{{ID: 1}}},
		"head out of range": {Words: []conllu.Word{{ID: 1, Form: "ab", Head: 2}}},
		"range too long":    {Words: words, Multiwords: []conllu.Multiword{{First: 1, Last: 3, Form: "ab"}}},
		"range reversed":    {Words: words, Multiwords: []conllu.Multiword{{First: 2, Last: 1, Form: "ab"}}},
	} {
		_, err := eval.Compare(t.Context(), each(good, good), each(good, bad), eval.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "system sentence 2: ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestErrorsPassThrough(t *testing.T) {
	broken := errors.New("broken")
	failing := func(yield func(*conllu.Sentence, error) bool) { yield(nil, broken) }
	if _, err := eval.Compare(t.Context(), read("gold", "a"), failing, eval.Options{}); !errors.Is(err, broken) {
		t.Errorf("got %v, want the sequence's error", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := eval.Compare(ctx, read("gold", "a"), read("system", "a"), eval.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
