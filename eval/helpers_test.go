package eval_test

import (
	"fmt"
	"iter"
	"regexp"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
)

var rangeOrEmptyNode = regexp.MustCompile(`^\d+[-.]\d+$`)

// read expands a shorthand to CoNLL-U and reads it. Sentences are separated by
// " ; " and rows by " ". A word is form/head/label/upos/feats/lemma/xpos, cut
// short at will, and a range or an empty node is id/form.
func read(name, shorthand string) iter.Seq2[*conllu.Sentence, error] {
	var b strings.Builder
	for sentence := range strings.SplitSeq(shorthand, " ; ") {
		if sentence == "" {
			continue
		}
		id := 0
		for row := range strings.SplitSeq(sentence, " ") {
			f := []string{"", "0", "dep", "_", "_", "_", "_"}
			copy(f, strings.Split(row, "/"))
			if rangeOrEmptyNode.MatchString(f[0]) {
				fmt.Fprintf(&b, "%s\t%s\t_\t_\t_\t_\t_\t_\t_\t_\n", f[0], f[1])
				continue
			}
			id++
			fmt.Fprintf(&b, "%d\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t_\t_\n", id, f[0], f[5], f[3], f[6], f[4], f[1], f[2])
		}
		b.WriteString("\n")
	}
	return conllu.NewReader(strings.NewReader(b.String()), name).All()
}

func each(sentences ...*conllu.Sentence) iter.Seq2[*conllu.Sentence, error] {
	return func(yield func(*conllu.Sentence, error) bool) {
		for _, s := range sentences {
			if !yield(s, nil) {
				return
			}
		}
	}
}

func collect(t *testing.T, seq iter.Seq2[*conllu.Sentence, error]) []*conllu.Sentence {
	t.Helper()
	var all []*conllu.Sentence
	for s, err := range seq {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

func compare(t *testing.T, gold, system iter.Seq2[*conllu.Sentence, error], opts eval.Options) *eval.Report {
	t.Helper()
	r, err := eval.Compare(t.Context(), gold, system, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// A scoreCase wants counts in the form "LAS correct/gold/system/aligned, ...".
type scoreCase struct{ name, gold, system, want string }

func runCases(t *testing.T, opts eval.Options, cases []scoreCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := make(map[string]string)
			for name, s := range compare(t, read("gold", c.gold), read("system", c.system), opts).All() {
				got[name] = fmt.Sprintf("%d/%d/%d/%d", s.Correct, s.Gold, s.System, s.Aligned)
			}
			for item := range strings.SplitSeq(c.want, ", ") {
				if name, want, _ := strings.Cut(item, " "); got[name] != want {
					t.Errorf("%s = %s, want %s", name, got[name], want)
				}
			}
		})
	}
}
