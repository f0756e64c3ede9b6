package format

import (
	"io"
	"iter"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/lines"
)

// A Reader reads the sentences of one input.
type Reader struct {
	format   Format
	detected bool // the format is our guess, not the user's word
	read     readFunc
}

// A readFunc reads one format, on the terms of [conllu.Reader.Read].
type readFunc func() (*conllu.Sentence, error)

// NewReader returns a Reader of r in format f. The name is for messages.
//
// If f is Auto, it reads as little of r as shows the format, and returns an
// error if r is not text. Otherwise it reads nothing yet.
func NewReader(r io.Reader, name string, f Format) (*Reader, error) {
	detected := f == Auto
	if detected {
		var err error
		if f, r, err = detect(r, name); err != nil {
			return nil, err
		}
	}
	reader := &Reader{format: f, detected: detected}
	switch f {
	case Tokens:
		reader.read = newTokensReader(r, name, detected).read
	case CoNLLU:
		reader.read = conllu.NewReader(r, name).Read
	case CoNLLX:
		reader.read = newCoNLLXReader(r, name).read
		// The dialects differ only in what a sentence happens to hold.
		if detected {
			if first := reader.peek(); first != nil && needsCoNLLU(first) {
				reader.format = CoNLLU
			}
		}
	default:
		return nil, unknownFormat(string(f), "input", inputs)
	}
	return reader, nil
}

// Format returns the format that r reads, which is never Auto.
func (r *Reader) Format() Format { return r.format }

// All yields the sentences as the input has them: no comments are added, and
// CoNLL-X's PHEAD and PDEPREL are in Deps and Misc. For sentences that are to
// be written again, use [Writer.Adapt] instead.
//
// A fault in the input is a [*conllu.Error], after which the loop may go on.
// Any other error ends it.
func (r *Reader) All() iter.Seq2[*conllu.Sentence, error] {
	return lines.Records[*conllu.Error](r.read)
}

// peek returns the next sentence, or nil, and leaves it or its error to be read.
func (r *Reader) peek() *conllu.Sentence {
	rest := r.read
	s, err := rest()
	taken := false
	r.read = func() (*conllu.Sentence, error) {
		if taken {
			return rest()
		}
		taken = true
		return s, err
	}
	return s
}
