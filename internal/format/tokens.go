package format

import (
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/lines"
)

var errStrayCoNLL = errors.New("this line looks like CoNLL, but the input does not start as CoNLL; " +
	"mend or remove the lines above, or use --input tokens")

// A tokensReader reads a sentence a line, already split into words.
type tokensReader struct {
	in       *lines.Reader
	name     string
	detected bool // the input may yet show that it is not tokens
	ended    bool
}

func newTokensReader(r io.Reader, name string, detected bool) *tokensReader {
	return &tokensReader{in: lines.NewReader(r), name: name, detected: detected}
}

func (r *tokensReader) read() (*conllu.Sentence, error) {
	for !r.ended {
		raw, err := r.in.Next()
		if lines.IsFault(err) {
			return nil, r.fault(err)
		} else if err != nil {
			return nil, err
		}
		line := string(raw)
		if err := r.checkKind(line); err != nil {
			// The other lines are no more tokens than this one.
			r.ended = true
			return nil, r.fault(err)
		}
		if err := lines.Check(line); err != nil {
			return nil, r.fault(err)
		}
		if forms := strings.FieldsFunc(line, isSeparator); len(forms) > 0 {
			return r.sentence(forms), nil
		}
	}
	return nil, io.EOF
}

// checkKind returns an error if line shows that the format was guessed wrongly.
func (r *tokensReader) checkKind(line string) error {
	switch {
	case !r.detected:
		return nil
	case strings.IndexByte(line, 0) >= 0:
		return lines.ErrBinary
	case hasCoNLLColumns(line):
		return errStrayCoNLL
	}
	return nil
}

func (r *tokensReader) sentence(forms []string) *conllu.Sentence {
	s := conllu.NewSentence(forms...)
	s.File, s.Line = r.name, r.in.Number()
	for i := range s.Words {
		s.Words[i].Line = s.Line
	}
	return s
}

func (r *tokensReader) fault(err error) error {
	return &conllu.Error{File: r.name, Line: r.in.Number(), Err: err}
}

// isSeparator reports whether c parts two words. Besides Unicode's whitespace
// that is U+001C to U+001F, which Python's tools split on, and a stray
// byte-order mark.
func isSeparator(c rune) bool {
	return unicode.IsSpace(c) || 0x1c <= c && c <= 0x1f || c == '\ufeff'
}
