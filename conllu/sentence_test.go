package conllu_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func TestCloneIsDeep(t *testing.T) {
	text := rows("# a", "1-2 ab", "1 a", "1.1", "2 b", "")
	s := mustRead(t, text)[0]
	c := s.Clone()
	c.Comments[0], c.Words[0].Form, c.Multiwords[0].Form, c.EmptyNodes[0].Form = "#", "x", "x", "x"
	if got := write(t, s); got != text {
		t.Errorf("got\n%s", got)
	}
}

func TestText(t *testing.T) {
	s := conllu.NewSentence("(", "de", "le", ")", "vin")
	s.Words[0].Misc = "A=b|SpaceAfter=No"
	s.Multiwords = []conllu.Multiword{{First: 2, Last: 3, Form: "du", Misc: "SpaceAfter=No"}}
	for last, want := range map[int]string{3: "(du) vin", -5: "(dule ) vin", math.MaxInt: "(du"} {
		s.Multiwords[0].Last = last
		if got := s.Text(); got != want {
			t.Errorf("range 2-%d: got %q, want %q", last, got, want)
		}
	}
}

func TestComments(t *testing.T) {
	s := &conllu.Sentence{Comments: []string{"# newpar", "# text_en = no", "#text=x = 3"}}
	for key, want := range map[string]string{"text": "x = 3", "newpar": ""} {
		if got, ok := s.Comment(key); got != want || !ok {
			t.Errorf("Comment(%q) = %q, %v", key, got, ok)
		}
	}
	if _, ok := s.Comment("sent_id"); ok {
		t.Error("found a comment that is not there")
	}
	s.SetComment("text", "y")
	s.SetComment("newdoc", "")
	if !slices.Equal(s.Comments, []string{"# newpar", "# text_en = no", "# text = y", "# newdoc"}) {
		t.Errorf("got %q", s.Comments)
	}
}

func TestFeatures(t *testing.T) {
	for f, want := range map[conllu.Features]string{"_": "", "": "", "Checked|Note=a=b||": "Checked:;Note:a=b;"} {
		got := ""
		for name, value := range f.All() {
			got += name + ":" + value + ";"
		}
		if got != want {
			t.Errorf("%q: got %q", f, got)
		}
	}
	if f := conllu.Features("NumType=Card|Num=1|Num=2"); f.Get("Num") != "1" || f.Get("Type") != "" {
		t.Error("Get must match the first whole name")
	}
}

func TestError(t *testing.T) {
	for want, e := range map[string]*conllu.Error{
		"f:3: EOF": {File: "f", Line: 3}, "f: EOF": {File: "f"}, "line 3: EOF": {Line: 3}, "EOF": {},
	} {
		if e.Err = io.EOF; e.Error() != want || !errors.Is(e, io.EOF) {
			t.Errorf("got %q, want %q", e, want)
		}
	}
}
