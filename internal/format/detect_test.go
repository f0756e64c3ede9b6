package format

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDetect(t *testing.T) {
	for text, want := range map[string]Format{
		"":                          Blank,
		"\ufeff \n\n":               Blank,
		"The cat slept .\n":         Text,
		"# 1 fan\n":                 Text,
		"#tag\n#other tag\n\nHi\n":  Text,
		"1\n2\n":                    Text,
		"1 cat\n2 cats\n":           Text,
		"1·cat·slept\n":             Text,
		"The·cat·sat·on·the·mat·.":  Text,
		"1·One here .\n2·Two too .": Text,
		"1 2 3 4 5 6 7 8 9 10\n":    Text,
		"1 Fill _ in _ the blanks":  Text,
		"1 of the cats was born 2 years ago .\nIt sleeps .\n": Text,
		"{sic} he wrote\n":                    Text,
		"\"#1 fan,\" he said.\n":              Text,
		"Scores\n\nhome·away\nus·them\n1·0\n": Text,
		"[1] A note\n":                        Text,
		"Goals\nfor\n3\n":                     Text,
		"a·b\n1·2\n3·4\n0·1\n5·6\n":           Text,

		"good·1\nbad·0\npoor·0\nfine·1\n":    Text,
		"Not good·0\nGood·1\nIt is fine·1\n": Text,
		"us·3\nthem·0\nothers·7\n":           Text,

		"{sic} he wrote\n{ibid.} and\n\nso on\n{\"a\": 1}\n": Text,
		"{sic} he wrote\n{\"So it goes\"}\n{\n":              Text,
		"It answered:\n{\"a\": 1}\n":                         Text,

		"{}":                           JSONL,
		"\ufeff\n { \"text\": \"a\" }": JSONL,

		"Hi\nUH\n0\n":            MST,
		"#·1\nX·X\na·b\n0·1\n\n": MST,
		"1·a·b·c·d·e\nX·X·X·X·X·X\n0·1·1·1·1·1": MST,
		"a·b\nX·X\n_·_\n": MST,

		"1·a·_·_·_·_\n":                              CoNLLX,
		"1·a·_·_·_·_·0·x\n":                          CoNLLX,
		"\n\ufeff1·a·_·_·_·_·0·x·0·x\n":              CoNLLX,
		"1·40 000·_·_·_·_·_·_·_·_\n":                 CoNLLX,
		"# any note\n1·a·_·_·_·_·0·x·_·_\n":          CoNLLU,
		"1·a·_·_·_·_·0·x·0:x·_\n":                    CoNLLU,
		"1·a·_·_·_·_·0·x·_·SpaceAfter=No\n":          CoNLLU,
		"0.1·a·_·_·_·_·_·_·_·_\n1·a·_·_·_·_·0·x·_·_": CoNLLU,
	} {
		r, err := NewReader(iotest.OneByteReader(strings.NewReader(tabs(text))), "in", Auto, stub)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if r.Format() != want {
			t.Errorf("%q is %s, want %s", text, r.Format(), want)
		}
		for _, err := range r.All() {
			if err != nil {
				t.Errorf("%q: %v", text, err)
			}
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"1 a a X X _ 0 root _ _\n":                                   "in:1: expected 10 tab-separated columns, found 1; spaces",
		"# a note\n1  a  a  X  X  _  0  root  _  _\n":                "in:2: expected 10 tab-separated columns, found 1; spaces",
		"1 a a X X A=b 2 x 2:x A=b\n2 b b X X A=b 0 x 0:x A=b\n":     "spaces",
		"1 a a X X _ 2 x\n2 b b X X _ 0 x\n":                         "in:1: expected 10",
		"1,a,a,X,X,_,0,root,_,_\n":                                   "in:1: expected 10",
		"# sent_id = 1\nnonsense\n":                                  "in:2: expected 10",
		"# text = cut short\n":                                       "in:1: the sentence has no words",
		"1·a·a·X·X·_·0·root·_\n":                                     "found 9",
		"1·a·a·X·X·_·0\n":                                            "found 7",
		"1·a·X\n2·b·X\n":                                             "found 3",
		"1·a·a·X·X·_·0·root\n2·a·a·X·X·_·1·x·_·_\n":                  "in:2: expected 8 tab-separated columns, found 10",
		"1·a·a·X·X·_·0·root·_·_\n2·a·a·X·X·_·1·x\n":                  "in:2: expected 10 tab-separated columns, found 8",
		"# a note\n1·a·a·X·X·_·0·root\n":                             "found 8",
		"1·a·a·a·X·X·_·_·0·0·root·root·_·_\n":                        "CoNLL-2009",
		"x·a·a·X·X·_·0·root·_·_\n":                                   `ID "x"`,
		"7·a·a·X·X·_·0·root·_·_\n":                                   "out of sequence",
		"ID·FORM·LEMMA·UPOS·XPOS·FEATS·HEAD·DEPREL·DEPS·MISC\n":      "header row",
		"My treebank\n\n1·a·a·X·X·_·0·root·_·_\n2·b·b·X·X·_·1·x·_·_": "in:3: this line looks like CoNLL",

		"\"# text = a, b\"·········\n1·a·a·X·X·_·0·root·_·_\n":             "in:1: the comment is quoted",
		"\"# a note\"\n\"1\"·\"a\"·\"a\"·\"X\"·\"_\"·\"_\"·\"0\"·\"root\"": "in:1: the comment is quoted",
		`1·"a"·"a"·"X"·"_"·"_"·0·"root"·"_"·"_"`:                           `in:1: the field "\"a\"" is quoted`,
		`"1","a","a","X","_","_","0","root","_","_"`:                       "added quotes",
		"a.conllu:# text = a\na.conllu:1·a·a·X·X·_·0·root·_·_\n":           "in:2: this line looks like CoNLL",

		"\"a\"·\"b\"\n\"X\"·\"X\"\n0·1\n":         "added quotes",
		"\"a\"·\"b\"\n\"X\"·\"X\"\n\"0\"·\"1\"\n": "added quotes",
		"My treebank\n\na·b\nX·X\n0·1\n":          "in:5: this line looks like the heads",
		"a·b\nX·X\nx·y\n0·1\nc\nX\nx\n0\n":        "in:4: this line looks like the heads",

		"The·DET·2·det\ncat·NOUN·3·nsubj\nslept·VERB·0·root\n\n": "in:4: the lines up to here look like CoNLL",
		"Hi·0\n\nThe·2\ncat·3\nslept·0":                          "in:5: the lines up to here look like CoNLL",
		"a·X·0\n" + strings.Repeat("b·X·1\n", 99):                "in:101: the lines up to here look like CoNLL",

		"a·b\nX\n0·1\n":                          "in:2: expected 2 tab-separated columns, found 1",
		"a·b\nX·X\n0·3\n":                        `in:3: the head of "b" is "3"`,
		"a·b\n·X\n0·1\n":                         "in:2: column 1 is empty",
		"a\nX\n0\n\nb\nX\n":                      "in:5: an MST sentence has 3 or 4 lines",
		"a\nX\n0\n\nb\nX\n0\nc\nX\n0\n\nd\nX\n0": "in:9: an MST sentence",
		"a\nX\n0\n\n\xe9\nX\n0\n":                "in:5: invalid UTF-8",

		`[{"text": "a"}]`:             "in:1: this is a JSON array",
		"// exported today\n\n{}\n":   "in:1: the line is not a JSON object",
		"{bad\n{\"text\": \"a\"}\n":   "in:1: bad JSON",
		"{text: a}\n\n{}\n":           "in:1: bad JSON",
		"xt\": \"a\"}\n{\"id\": 2}\n": "in:1: the line is not a JSON object",
		`{"text": "a`:                 "in:1: bad JSON",
		`{'text': 'a'}`:               "name its format with --input",
		"{\n":                         "in:1: the object goes on past its line",

		"%PDF-1.7\nplain text\n":  "PDF",
		"PK\x03\x04\x14\x00":      "ZIP",
		"\x1f\x8b\x08\x00":        "gzip",
		"\x1f\x04 \x00\x40\x04":   "--encoding utf-16le",
		`{\rtf1\ansi Hello}`:      "RTF",
		"model\n{}\n\x00\x01\x02": "binary",
		strings.Repeat("a", 1<<17) + "\n" + strings.Repeat("b", 1<<18) + "\x00\n\x00\n": "binary",
	} {
		_, errs := convert(t, Auto, "", tabs(text))
		if len(errs) != 1 || !strings.Contains(errs[0].Error(), want) {
			t.Errorf("%.60q: got %v, want one error with %q", text, errs, want)
		}
	}
}

func TestNamedFormatIsObeyed(t *testing.T) {
	if got, errs := convert(t, Tokens, "", "# text = a\n1 a a X X _ 0 root _ _\n"); errs != nil || !strings.Contains(got, "sent_id = 2") {
		t.Errorf("got %v\n%s", errs, got)
	}
}

func TestWrongKindOfFileIsNotSkipped(t *testing.T) {
	for _, c := range []struct {
		in   Format
		text string
	}{
		{Auto, tabs("A title\r\n\r\n1·a·a·X·X·_·0·root·_·_")},
		{Auto, strings.Repeat("A line.\n", 1<<17) + "\x00"},
		{Text, "\xff\xfeH\x00"}, {Lines, "%PDF-1.7\n%\xe2\xe3\n"}, {JSONL, "PK\x03\x04"}, {MST, "%PDF-1.7"},
	} {
		if got, errs := convert(t, c.in, CoNLLU, c.text); got != "" || len(errs) != 1 || Skippable(errs[0]) {
			t.Errorf("%.40q as %s: got %q, %v", c.text, c.in, got, errs)
		}
	}
}

// A stalledPipe fails the test where a real pipe would block.
type stalledPipe struct{ t *testing.T }

func (p stalledPipe) Read([]byte) (int, error) {
	p.t.Error("waited for more input")
	return 0, io.EOF
}

func TestFirstSentenceNeedsNoMoreInput(t *testing.T) {
	for _, text := range []string{
		"{\"text\":\"a\"}\n", "a\nX\n0\n\n", "1·a·_·_·_·_\n\n", "1·a·_·_·_·_·0·x·_·_\n\n", "# a\n1·a·_·_·_·_·0·x·_·_\n\n",
	} {
		t.Run(text, func(t *testing.T) {
			r, err := NewReader(io.MultiReader(strings.NewReader(tabs(text)), stalledPipe{t}), "in", Auto, stub)
			if err != nil {
				t.Fatal(err)
			}
			for _, err := range r.All() {
				if err != nil {
					t.Error(err)
				}
				break
			}
		})
	}
}
