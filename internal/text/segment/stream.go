package segment

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/text/spaces"
)

// queuedAtoms is how many atoms gather before their boundaries are decided.
const queuedAtoms = 256

// A stream segments one input. Atoms and tokens wait in queues until enough of
// what follows them has been read, so that no decision depends on buffering.
type stream struct {
	*Segmenter
	scanner
	name    string
	yield   func(*conllu.Sentence, error) bool
	stopped bool

	// atoms[nextAtom] is the first that is in no token yet, nor in the partial one.
	atoms    []atom
	nextAtom int
	token    partialToken
	lattice  lattice // used only if the model has a vocabulary
	keys     arena
	closed   bool // a rule ends a token after the last atom

	// tokens[nextToken] is the first that is in no sentence yet, nor in the partial one.
	tokens    []token
	nextToken int
	sentence  partialSentence
	unmarked  int  // words since the last mark that ends sentences
	warned    bool // a run-on sentence has been reported since that mark

	list         listState
	inTranscript bool // a transcript has been cut since the last stop or comma

	windows [len(opinionNames)]window // the last that each second opinion read
	input   []float32

	sentences    int
	newParagraph bool
	features     []uint64
	candidates   []*expansion
}

func (s *stream) run() {
	s.reset()
	ends := s.endsSentence
	for !s.stopped {
		pending := len(s.atoms) > atomContext
		line := s.at.line
		var enough func(breaks, lines int) bool
		if pending && (s.opts.OnlyLineEnds || s.opts.Interactive) {
			enough = ends
		}
		g := s.gap(enough)
		if g.dropped {
			s.warn(line, fmt.Errorf("over %d KiB of whitespace in a row; only that much of it is recorded", maxSpaceBytes>>10))
		}
		if pending && s.endsSentence(g.breaks, s.at.line-line) {
			s.flush(g.text)
			s.newParagraph = g.breaks > 1
			continue
		}
		s.newParagraph = s.newParagraph || !pending && g.breaks > 0
		if _, size := s.runeAt(0); size == 0 {
			// A sentence that a failure cut short is dropped, since it would look complete.
			if err := s.failure(); err != nil {
				s.emit(nil, err)
			} else if pending {
				s.flush(g.text)
			}
			return
		}
		if start, end := s.nextSpan(); start == 0 {
			s.addSpan(end, g)
		} else {
			s.addRun(g)
		}
		if len(s.atoms)-s.nextAtom > queuedAtoms+s.lookahead() {
			s.advance()
		}
	}
}

// endsSentence reports whether whitespace with so many line breaks, and so many line ends among them, ends a sentence.
func (s *stream) endsSentence(breaks, lines int) bool {
	if s.opts.OnlyLineEnds {
		return lines > 0
	}
	return breaks > 1 || breaks == 1 && s.opts.LineEnds
}

// reset starts a paragraph, with only padding before it.
func (s *stream) reset() {
	s.atoms, s.tokens = pad(s.atoms[:0], atomContext), pad(s.tokens[:0], tokenContext)
	s.nextAtom, s.nextToken = atomContext, tokenContext
	s.token, s.sentence = partialToken{}, partialSentence{}
	s.lattice.at, s.lattice.filled = 0, 0
	s.closed, s.unmarked, s.warned = false, 0, false
	s.list, s.inTranscript = listState{}, false
}

// pad appends n zero values.
func pad[T atom | token](list []T, n int) []T { return append(list, make([]T, n)...) }

// addRun queues the atoms of the run that follows g, and consumes them.
func (s *stream) addRun(g gap) {
	run, whole := s.peekRun()
	visible, styled := run, strings.IndexByte(run, spaces.ESC) >= 0
	if styled {
		visible = spaces.Visible(run)
	}
	first := len(s.atoms)
	s.atoms = appendAtoms(s.atoms, visible, s.at, &s.keys)
	if last := len(s.atoms) - 1; !whole && last > first {
		// The last atom may be cut short, so it is left to be read with what follows.
		visible = visible[:len(visible)-len(s.atoms[last].text)]
		s.atoms = s.atoms[:last]
	}
	s.closed = s.rules.joinRun(visible, s.atoms, first, g, s.closed)
	if s.stored.Revision > 0 {
		s.markLists(visible, first, g, len(run))
	}
	if styled {
		s.consume(restoreStyles(s.atoms[first:], run))
	} else {
		s.consume(len(visible))
	}
}

// addSpan queues the span that follows g and ends in n bytes, and consumes it.
func (s *stream) addSpan(n int, g gap) {
	a := s.spanAtom(n)
	a.follow(&s.atoms[len(s.atoms)-1], g)
	s.atoms = append(s.atoms, a)
	s.closed = true
	if s.stored.Revision > 0 {
		s.markLists(a.key, len(s.atoms)-1, g, 0)
	}
}

// joinRun records the gap before a run, whose atoms are atoms[first:], and applies
// the rules to it. closed is what it returned for the run before.
func (rules *ruleSet) joinRun(run string, atoms []atom, first int, g gap, closed bool) bool {
	atoms[first].follow(&atoms[first-1], g)
	if closed {
		atoms[first].constraint = split
	}
	return rules.mark(run, atoms[first:])
}

// advance makes every decision that has its context, and drops what no later
// one needs.
func (s *stream) advance() {
	s.cutTokens()
	s.cutSentences()
	done := max(0, s.nextAtom-max(s.token.atoms, atomContext, s.stored.Opinions[tokenOpinion].Before))
	s.atoms, s.nextAtom = slices.Delete(s.atoms, 0, done), s.nextAtom-done
	done = s.nextToken - s.sentence.tokens - tokenContext
	s.tokens, s.nextToken = slices.Delete(s.tokens, 0, done), s.nextToken-done
}

// flush ends the sentence under way, whose last token has the given whitespace after it.
func (s *stream) flush(after string) {
	s.atoms = pad(s.atoms, s.lookahead())
	s.cutTokens()
	s.endToken(after)
	s.tokens = pad(s.tokens, tokenContext)
	s.cutSentences()
	s.cutTranscript(true)
	s.endSentence(s.nextToken)
	s.reset()
}

func (s *stream) cutTokens() {
	for i := s.nextAtom; i < len(s.atoms); i++ {
		s.dictionary.index.Expect(s.atoms[i].word)
	}
	for limit := len(s.atoms) - s.lookahead(); s.nextAtom < limit; s.nextAtom++ {
		if s.opts.Lexicon != nil {
			s.keepListed()
		}
		if s.vocabulary != nil {
			s.lattice.advance(s.vocabulary, s.atoms[s.nextAtom:])
		}
		a := &s.atoms[s.nextAtom]
		if s.token.atoms > 0 && s.startsToken(a) {
			after := ""
			if a.spaced {
				after, a.before = a.before, ""
			}
			s.endToken(after)
		}
		s.token.add(a)
	}
}

func (s *stream) startsToken(a *atom) bool {
	switch {
	case s.token.bytes+len(a.before)+len(a.text) > maxTokenBytes:
		return true
	case !s.spaces.needsClassifier(&s.atoms[s.nextAtom-1], a):
		return a.constraint != join
	}
	s.features = s.tokenFeatures(s.features, s.atoms, s.nextAtom, &s.token, s.dictionary, &s.lattice)
	score := s.tables[tokenTable].Score(s.features)
	if s.stored.Opinions[tokenOpinion].covers(score) {
		score = s.reconsiderToken(score)
	}
	return score >= 0
}

func (s *stream) endToken(after string) {
	atoms := s.atoms[s.nextAtom-s.token.atoms : s.nextAtom]
	s.tokens = appendToken(s.tokens, atoms, s.dictionary)
	t := &s.tokens[len(s.tokens)-1]
	t.before, t.after = atoms[0].before, after
	s.token.next()
}

func (s *stream) cutSentences() {
	for ; s.nextToken+tokenContext < len(s.tokens); s.nextToken++ {
		t := &s.tokens[s.nextToken]
		s.expand(t)
		if s.sentence.tokens > 0 {
			t.score = s.sentenceScore()
			if t.score > 0 && !s.opts.OnlyLineEnds {
				s.cutTranscript(true)
				s.endSentence(s.nextToken)
			}
		}
		for s.sentence.tokens > 0 && s.overflows(t) {
			s.splitAtLikeliest()
		}
		if t.isStopOrComma() {
			s.cutTranscript(s.inTranscript)
			s.inTranscript = false
		} else {
			s.cutTranscript(false)
		}
		s.sentence.add(t)
		s.watchForRunOn(t)
	}
}

func (s *stream) overflows(t *token) bool {
	return s.sentence.words+t.expansion.size() > s.opts.MaxWords || s.sentence.bytes+t.size() > maxSentenceBytes
}

// expand chooses the token's words.
func (s *stream) expand(t *token) {
	if s.opts.Lexicon != nil && s.expandListed(t) {
		return
	}
	var best float32
	s.candidates = s.expansions.appendCandidates(s.candidates[:0], t)
	for _, e := range s.candidates {
		s.features = expansionFeatures(s.features, e, s.tokens, s.nextToken, s.dictionary)
		if score := s.tables[expansionTable].Score(s.features); score > best {
			best, t.expansion = score, e
		}
	}
}

// sentenceScore returns the log-odds that the next token starts a sentence.
func (s *stream) sentenceScore() float32 {
	rule := s.tokens[s.nextToken].sentence
	if rule == undecided && s.stored.Revision > 0 {
		rule = quoteRule(s.tokens, s.nextToken)
	}
	if rule == split {
		return float32(math.Inf(1))
	}
	if rule == join || s.tokens[s.nextToken-1].abbreviation || !s.sentence.hasText {
		return float32(math.Inf(-1))
	}
	s.features = filterFeatures(s.features, s.tokens, s.nextToken)
	if score := s.tables[filterTable].Score(s.features); score < filterThreshold {
		return score
	}
	s.features = s.sentenceFeatures(s.features, s.tokens, s.nextToken, &s.sentence)
	score := s.tables[sentenceTable].Score(s.features)
	if s.stored.Opinions[sentenceOpinion].covers(score) && !s.opts.OnlyLineEnds {
		return s.reconsiderSentence(score)
	}
	return score
}

// splitAtLikeliest ends a sentence that has grown too long. It passes over the
// first quarter, so that a run-on text is not split into single words.
func (s *stream) splitAtLikeliest() {
	first := s.nextToken - s.sentence.tokens
	best := s.nextToken
	for i := best - 1; i > first+s.sentence.tokens/4; i-- {
		if s.tokens[i].score > s.tokens[best].score {
			best = i
		}
	}
	s.warnOfRunOn(s.tokens[first].at.line)
	s.endSentence(best)
}

// watchForRunOn warns of a long text without punctuation even when the
// classifier has split it, since those boundaries are guesses.
func (s *stream) watchForRunOn(t *token) {
	s.unmarked += t.expansion.size()
	if t.class == fullStop || t.class == terminal {
		s.unmarked, s.warned = 0, false
	} else if s.unmarked > s.opts.MaxWords {
		s.warnOfRunOn(t.at.line)
	}
}

func (s *stream) warnOfRunOn(line int) {
	if s.warned {
		return
	}
	s.warned = true
	s.warn(line, fmt.Errorf("a sentence runs on past the limit of %d words or %d KiB; it is split at its likeliest boundaries",
		s.opts.MaxWords, maxSentenceBytes>>10))
}

// endSentence yields the partial sentence's tokens up to limit, and keeps the rest.
func (s *stream) endSentence(limit int) {
	s.emit(s.build(s.tokens[s.nextToken-s.sentence.tokens : limit]))
	s.newParagraph, s.sentence = false, partialSentence{after: s.tokens[limit-1].class}
	for i := limit; i < s.nextToken; i++ {
		s.sentence.add(&s.tokens[i])
	}
}

func (s *stream) emit(sentence *conllu.Sentence, err error) {
	s.stopped = s.stopped || !s.yield(sentence, err)
}

func (s *stream) warn(line int, err error) {
	if s.opts.Warn != nil && !s.stopped {
		s.opts.Warn(&conllu.Error{File: s.name, Line: line, Err: err})
	}
}
