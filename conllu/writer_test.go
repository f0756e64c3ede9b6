package conllu_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func TestWriteEmptyColumns(t *testing.T) {
	s := &conllu.Sentence{Words: []conllu.Word{{ID: 1, Form: "a"}}}
	if got := write(t, s); got != rows("1 a 0", "") {
		t.Errorf("got %q", got)
	}
}

func TestWriterRefuses(t *testing.T) {
	type S = conllu.Sentence
	ranges := func(m ...conllu.Multiword) func(*S) { return func(s *S) { s.Multiwords = m } }
	nodes := func(n ...conllu.EmptyNode) func(*S) { return func(s *S) { s.EmptyNodes = n } }
	for want, damage := range map[string]func(*S){
		`FORM "b\tc" of ID 2`: func(s *S) { s.Words[1].Form = "b\tc" },
		`MISC "a\n" of ID 2`:  func(s *S) { s.Words[1].Misc = "a\n" },
		`LEMMA "\r"`:          func(s *S) { s.Words[1].Lemma = "\r" },
		"not valid UTF-8":     func(s *S) { s.Words[1].Form = "\xff" },
		"NUL":                 func(s *S) { s.Words[1].Form = "\x00" },
		"1 MiB":               func(s *S) { s.Words[1].Form = strings.Repeat("x", 1<<20) },
		"its ID is 0":         func(s *S) { s.Words[1].ID = 0 },
		"HEAD 3":              func(s *S) { s.Words[1].Head = 3 },
		"HEAD -2":             func(s *S) { s.Words[1].Head = -2 },
		"no words":            func(s *S) { s.Words = nil },
		`start with "#"`:      func(s *S) { s.Comments = []string{""} },
		"line break":          func(s *S) { s.SetComment("text", "a\nb") },
		"range 0-1":           ranges(conllu.Multiword{Last: 1}),
		"range 2-1":           ranges(conllu.Multiword{First: 2, Last: 1}),
		"range 1-3":           ranges(conllu.Multiword{First: 1, Last: 3}),
		"range 2-2":           ranges(conllu.Multiword{First: 1, Last: 2}, conllu.Multiword{First: 2, Last: 2}),
		"of ID 1-2":           ranges(conllu.Multiword{First: 1, Last: 2, Form: "\t"}),
		"node 1.2":            nodes(conllu.EmptyNode{After: 1, Index: 2}),
		"node 3.1":            nodes(conllu.EmptyNode{After: 3, Index: 1}),
		"node -1.1":           nodes(conllu.EmptyNode{After: -1, Index: 1}),
		"node 0.1":            nodes(conllu.EmptyNode{After: 1, Index: 1}, conllu.EmptyNode{Index: 1}),
		"of ID 2.1":           nodes(conllu.EmptyNode{After: 2, Index: 1, Deps: "\n"}),
	} {
		s := conllu.NewSentence("a", "b")
		damage(s)
		var b strings.Builder
		w := conllu.NewWriter(&b)
		if e, ok := errors.AsType[*conllu.Error](w.Write(s)); !ok || !strings.Contains(e.Error(), want) {
			t.Errorf("got %v, want %q", e, want)
		}
		if err := errors.Join(w.Write(conllu.NewSentence("c")), w.Flush()); err != nil || b.String() != rows("1 c", "") {
			t.Errorf("after %q: wrote %.60q, %v", want, b.String(), err)
		}
	}
	if conllu.NewWriter(io.Discard).Write(nil) == nil {
		t.Error("wrote a nil sentence")
	}
}

func TestWriterReportsFailure(t *testing.T) {
	pr, pw := io.Pipe()
	pr.Close()
	w := conllu.NewWriter(pw)
	if err := errors.Join(w.Write(conllu.NewSentence("a")), w.Flush()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
