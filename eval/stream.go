package eval

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-nlp/espalier/conllu"
)

// A comparison is the state of one call of Compare.
//
// Alignment is defined over whole files, and can reach across a sentence break
// even where both sides have one. So the input is not cut into pieces: the
// aligner sees each side as one list of words, which is read only as far as it
// looks and forgotten once it has passed.
type comparison struct {
	ctx          context.Context
	gold, system *side
	agreed       int // bytes of text that are the same on both sides
	tally        tally
	err          error // the first; after it both sides read as ended
}

// A side is the gold or the system input.
type side struct {
	name      string
	next      func() (*conllu.Sentence, error, bool)
	ended     bool
	count     int         // sentences read
	length    int         // bytes of text read
	last      *sentence   // the latest with words
	words     []*word     // read, and not yet passed by the aligner
	unchecked []*sentence // those with text beyond comparison.agreed
}

// peek returns the word i places ahead on a side, or nil if there is none.
func (c *comparison) peek(s *side, i int) *word {
	for i >= len(s.words) && c.canRead(s) {
		c.read(s)
	}
	if c.err != nil || i >= len(s.words) {
		return nil
	}
	return s.words[i]
}

// pass drops the next n words of a side, whose alignment is final, and scores
// each system sentence that they complete.
func (c *comparison) pass(s *side, n int) {
	passed := s.words[:n]
	s.words = s.words[n:]
	if s == c.gold {
		return
	}
	for _, w := range passed {
		if w.id < len(w.sentence.words) {
			continue
		}
		// What counts depends on all the gold words over the same text.
		for c.gold.length < w.end && c.canRead(c.gold) {
			c.read(c.gold)
		}
		c.tally.addSystem(w.sentence)
	}
}

func (c *comparison) canRead(s *side) bool { return c.err == nil && !s.ended }

// read takes one more sentence from a side, or finds that it has ended.
func (c *comparison) read(s *side) {
	if c.err = c.ctx.Err(); c.err != nil {
		return
	}
	source, err, ok := s.next()
	switch {
	case !ok:
		s.ended = true
	case err != nil:
		c.err = err
	default:
		c.err = c.add(s, source)
	}
	if c.err == nil {
		c.err = c.checkText()
	}
}

func (c *comparison) add(s *side, source *conllu.Sentence) error {
	s.count++
	if source == nil {
		return s.locate("", s.count, &conllu.Error{Err: errors.New("the sentence is nil")})
	}
	if len(source.Words) == 0 {
		return nil
	}
	sent, err := newSentence(source, s.length, s.count)
	if err != nil {
		return s.locate(source.File, s.count, err)
	}
	s.last, s.length = sent, sent.end
	s.unchecked = append(s.unchecked, sent)
	for i := range sent.words {
		s.words = append(s.words, &sent.words[i])
	}
	if s == c.gold {
		c.tally.addGold(sent)
	}
	return nil
}

// locate adds a sentence's side and number to an error, if it has no file to go by.
func (s *side) locate(file string, number int, err error) error {
	if file != "" {
		return err
	}
	return fmt.Errorf("%s sentence %d: %w", s.name, number, err)
}
