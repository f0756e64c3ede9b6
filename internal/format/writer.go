package format

import (
	"io"
	"iter"
	"strconv"

	"github.com/espalier-nlp/espalier/conllu"
)

// A Writer writes the sentences of one run, from any number of inputs.
type Writer struct {
	format  Format
	out     *conllu.Writer
	adapted int // how many sentences Adapt has yielded, over all inputs
}

// NewWriter returns a Writer to w in format f, which should come from
// ParseOutput or DefaultOutput. It buffers: call Flush at the end.
func NewWriter(w io.Writer, f Format) *Writer {
	return &Writer{format: f, out: conllu.NewWriter(w)}
}

// Adapt is [Reader.All] for sentences that will be written to w. Those from
// formats without comments get a text and a sent_id, which is their position
// among all the sentences adapted for w, and CoNLL-X's last two columns are
// put where w will find them.
//
// One goroutine may range over Adapt while another calls Write and Flush.
func (w *Writer) Adapt(r *Reader) iter.Seq2[*conllu.Sentence, error] {
	return func(yield func(*conllu.Sentence, error) bool) {
		from := r.format
		for s, err := range r.All() {
			if err == nil {
				if from == CoNLLX && r.detected && needsCoNLLU(s) {
					from = CoNLLU
				}
				w.adapt(s, from, r.detected)
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

func (w *Writer) adapt(s *conllu.Sentence, from Format, detected bool) {
	w.adapted++
	if from == CoNLLU || from == CoNLLX && w.format == AsRead {
		return
	}
	if len(s.Comments) == 0 {
		s.SetComment("sent_id", strconv.Itoa(w.adapted))
		s.SetComment("text", s.Text())
	}
	if from != CoNLLX {
		return
	}
	for i := range s.Words {
		// With no PHEAD, what we take for PDEPREL may be a flag in MISC after
		// all. Either way it is valid as MISC, so CoNLL-U can leave it alone.
		if word := &s.Words[i]; word.Deps != "_" || !detected || w.format == CoNLLX {
			stowProjective(word)
		}
	}
}

// Write writes s, on the terms of [conllu.Writer.Write]. It does not change s.
func (w *Writer) Write(s *conllu.Sentence) error {
	switch w.format {
	case CoNLLU, AsRead:
		return w.out.Write(s)
	case CoNLLX:
		return w.out.Write(toCoNLLX(s))
	}
	return unknownFormat(string(w.format), "output", outputs)
}

// Flush writes any buffered sentences to the underlying writer.
func (w *Writer) Flush() error { return w.out.Flush() }
