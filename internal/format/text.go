package format

import (
	"iter"
	"strings"
	"unicode"

	"github.com/espalier-nlp/espalier/conllu"
)

// readText yields the input as one document.
func (r *Reader) readText(yield func(Item, error) bool) {
	doc := &document{from: r.format, id: r.opts.ID}
	doc.yieldAll(r.opts.Segment(&guard{Reader: r, number: 1}, r.name), r.opts.Followed, yield)
}

// yieldAll yields a document's sentences and then its end, and reports whether
// the loop goes on. followed says that another document may come after it.
func (d *document) yieldAll(sentences iter.Seq2[*conllu.Sentence, error], followed bool, yield func(Item, error) bool) bool {
	// A sentence with no space after it waits to see whether it is the last.
	var held *conllu.Sentence
	first := true
	for s, err := range sentences {
		if held != nil && !yield(Item{Sentence: held, doc: d}, nil) {
			return false
		}
		held = nil
		if err == nil && first {
			d.announce(s)
			first = false
		}
		if err == nil && followed && lastMisc(s).Get("SpaceAfter") == "No" {
			held = s
		} else if !yield(Item{Sentence: s, doc: d}, err) || err != nil && !Skippable(err) {
			return false
		}
	}
	if held != nil {
		// UD allows no SpaceAfter=No before a new document. This says the same.
		misc := lastMisc(held)
		*misc = conllu.Features(strings.Replace(string(*misc), "SpaceAfter=No", "SpacesAfter=", 1))
		if !yield(Item{Sentence: held, doc: d}, nil) {
			return false
		}
	}
	return yield(Item{doc: d}, nil)
}

// announce puts the document's ID in its first sentence.
func (d *document) announce(s *conllu.Sentence) {
	id := strings.Join(strings.FieldsFunc(d.id, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
	if id != "" && len(s.Comments) > 0 && s.Comments[0] == "# newdoc" {
		s.Comments[0] += " id = " + strings.ToValidUTF8(id, "\ufffd")
	}
}

// lastMisc returns the MISC column of the last token of s.
func lastMisc(s *conllu.Sentence) *conllu.Features {
	if n := len(s.Multiwords); n > 0 && s.Multiwords[n-1].Last == len(s.Words) {
		return &s.Multiwords[n-1].Misc
	}
	return &s.Words[len(s.Words)-1].Misc
}
