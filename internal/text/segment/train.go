package segment

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

const (
	// Each passage is learned with a dictionary made from the other folds, so
	// that training meets unknown words as often as new text does.
	folds = 10
	// A passage is a paragraph, or this many sentences of a long one. Training takes passages in random order.
	passageSentences = 25
	// Epochs fall as the treebank grows, to visit about this many words.
	visits = 2_000_000
	// The shares of passages that are put in lower case, in upper case, and in another order.
	lowerShare, upperShare, shuffledShare = 0.08, 0.04, 0.5
	// So that the extra passages do not outweigh the treebank, an epoch takes at most this share, and a run visits each at most so often.
	extraShare, extraVisits = 0.5, 5
	// A run visits each taught passage about so many times.
	taughtVisits = 2
	// The mean weights of several runs depend less on the order of the passages than those of one.
	runs = 3
)

func foldOf(passage, passages int) int { return passage * folds / passages }

type trainer struct {
	*Model
	corpus
	rng          *rand.Rand
	dictionaries [folds]*dictionary
	learners     [len(tableNames)]*hashed.Learner
	features     []uint64
}

// Data is what a segmenter learns from.
type Data struct {
	// Treebank gives tokens, spacing and sentence boundaries, and the dictionary.
	Treebank []*conllu.Sentence
	// Extra is more text that is split into sentences and words. It adds nothing to the
	// dictionary and is learned as it stands, so it may be made up.
	Extra []*conllu.Sentence
	// Taught is text as a better segmenter split it. With TaughtWords, its tokens go into the dictionary too.
	Taught      []*conllu.Sentence
	TaughtWords bool
	// Vocabulary may be nil. It is stored, and replaces that of a model that is adapted.
	Vocabulary *Vocabulary
	// Abbreviations are stored, and apply whenever the model is used.
	Abbreviations []string
	// rough asks for one short run, which is enough to show what mistakes a full model makes.
	rough bool
}

// A corpus is Data cut into passages.
type corpus struct {
	treebank, extra, taught [][]goldSentence
	taughtWords, rough      bool
}

func (d Data) passages() corpus {
	return corpus{cutPassages(readGold(d.Treebank)), cutPassages(readGold(d.Extra)), cutPassages(readGold(d.Taught)), d.TaughtWords, d.rough}
}

// A Trainer is [Train], or a model's [Model.Adapt].
type Trainer func(ctx context.Context, data Data, seed uint64) (*Model, error)

// Train returns a new model.
func Train(ctx context.Context, data Data, seed uint64) (*Model, error) {
	rules, err := newRuleSet(revision, data.Abbreviations, nil)
	if err != nil {
		return nil, err
	}
	passages := data.passages()
	c := countCorpus(passages, rules)
	tags := c.tagNames()
	stored := section{
		Tags: tags, Spaces: c.spacePairs(), Expansions: c.expansions(), Abbreviations: slices.Clone(data.Abbreviations),
		Revision: revision, Lengths: measure(passages.treebank),
	}
	m, err := newModel(stored, hashed.NewIndex(c.numbers(tags, -1)))
	if err != nil {
		return nil, err
	}
	m.setVocabulary(data.Vocabulary)
	return m.fit(ctx, passages, func(fold int) hashed.Index { return hashed.NewIndex(c.numbers(tags, fold)) }, seed)
}

// fit trains the tables of a model under construction, going on from any that it
// has. without gives the index of its dictionary, less the words of one fold.
func (m *Model) fit(ctx context.Context, c corpus, without func(fold int) hashed.Index, seed uint64) (*Model, error) {
	t := trainer{Model: m, corpus: c, rng: rand.New(rand.NewPCG(seed, 0))}
	for fold := range t.dictionaries {
		t.dictionaries[fold] = &dictionary{without(fold), m.dictionary.tags}
	}
	sizes := c.tableSizes(len(m.stored.Expansions), t.tokenDecisions())
	epochs := min(20, max(3, visits/max(1, countWords(c.treebank))))
	repeats := runs
	if c.rough {
		repeats, epochs = 1, (epochs+1)/2
	}
	var fitted [len(tableNames)][]hashed.Table
	for range repeats {
		for i, size := range sizes {
			t.learners[i] = m.tables[i].Learner(size, t.rng)
		}
		for range epochs {
			if err := t.epoch(ctx, float64(epochs)); err != nil {
				return nil, err
			}
		}
		for i, l := range t.learners {
			fitted[i] = append(fitted[i], l.Table())
		}
	}
	for i := range m.tables {
		m.tables[i] = hashed.Mean(fitted[i])
	}
	return m, nil
}

// tableSizes returns how many features each table should have room for. Text from outside the treebank counts in full only
// where its tokens touch, as in Chinese. Elsewhere most of its decisions are easy, and leave no weights. decisions is the count of tokenDecisions.
func (c *corpus) tableSizes(expansions, decisions int) [len(tableNames)]int {
	// Outside text always counts up to leastWords. The tables of expansions and glances need no more room past mostWords.
	const leastWords, mostWords = 30_000, 250_000
	own, touching := countWords(c.treebank), 0
	for _, s := range slices.Concat(slices.Concat(c.extra, c.taught)...) {
		for _, t := range s.tokens {
			touching += int(hashed.Flag(t.after == ""))
		}
	}
	words := min(own+countWords(c.extra)+countWords(c.taught), max(2*own, leastWords))
	return [...]int{
		tokenTable: min(16*own, 32*decisions) + 4*touching, expansionTable: min(words/2, mostWords/2, 4096*expansions),
		sentenceTable: 4 * words, filterTable: min(words, mostWords) / 4, transcriptTable: own,
	}
}

// tokenDecisions counts the boundaries of the treebank that the classifier of tokens is asked about. Spaces settle most in most languages.
func (t *trainer) tokenDecisions() (n int) {
	for _, sentences := range t.treebank {
		p := newPassage(sentences, t.rules, strings.Clone)
		for _, u := range p.units {
			for i := u.first; i < u.limit; i++ {
				n += int(hashed.Flag(t.spaces.needsClassifier(&p.atoms[i-1], &p.atoms[i])))
			}
		}
	}
	return n
}

func countWords(passages [][]goldSentence) int {
	words := 0
	for _, s := range slices.Concat(passages...) {
		for _, t := range s.tokens {
			words += len(t.words)
		}
	}
	return words
}

// epoch is one of so many. It learns from each passage of the treebank, varied, and from a share of the extra ones and of the taught ones.
func (t *trainer) epoch(ctx context.Context, epochs float64) error {
	// Final stops are dropped only in proportion to the treebank's own sentences without one.
	dropStops := unmarkedShare(t.treebank) / 6
	for _, i := range t.rng.Perm(len(t.treebank) + len(t.extra) + len(t.taught)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		draw := t.rng.Float64()
		if n := i - len(t.treebank) - len(t.extra); n >= 0 {
			if draw < taughtVisits/epochs {
				t.learn(newPassage(t.taught[n], t.rules, strings.Clone), t.dictionaries[foldOf(n, len(t.taught))], false)
			}
			continue
		}
		if i >= len(t.treebank) {
			if draw < min(extraShare, extraVisits/epochs) {
				t.learn(newPassage(t.extra[i-len(t.treebank)], t.rules, strings.Clone), t.dictionaries[i%folds], false)
			}
			continue
		}
		respell := strings.Clone
		if draw < lowerShare {
			respell = strings.ToLower
		} else if draw < lowerShare+upperShare {
			respell = strings.ToUpper
		}
		p := newPassage(augment(t.treebank[i], dropStops, t.rng), t.rules, respell)
		t.learn(p, t.dictionaries[foldOf(i, len(t.treebank))], t.stored.Revision > 0)
	}
	return nil
}

// learn updates the classifiers on one passage. asTranscript includes the one for transcripts.
func (t *trainer) learn(p passage, dict *dictionary, asTranscript bool) {
	tokens := p.tokens(dict)
	t.learnTokens(&p, dict)
	t.learnExpansions(&p, tokens, dict)
	t.learnSentences(&p, tokens)
	if asTranscript {
		t.learnTranscript(&p, tokens)
	}
}

// augment returns a passage with more kinds of boundary than the treebank has: its
// sentences are in another order, and a share lack their stop, as headings do.
func augment(sentences []goldSentence, dropStops float64, rng *rand.Rand) []goldSentence {
	sentences = slices.Clone(sentences)
	if rng.Float64() < shuffledShare {
		rng.Shuffle(len(sentences), func(i, j int) { sentences[i], sentences[j] = sentences[j], sentences[i] })
	}
	for i := range sentences {
		tokens := sentences[i].tokens
		if n := len(tokens) - 1; rng.Float64() < dropStops && n > 0 && tokens[n].form == "." {
			sentences[i].tokens = slices.Clone(tokens[:n])
			sentences[i].tokens[n-1].after = " "
		}
	}
	return sentences
}

// unmarkedShare returns the share of sentences that run into the next with no punctuation.
func unmarkedShare(passages [][]goldSentence) float64 {
	unmarked, all := 0.0, 1.0
	for _, sentences := range passages {
		for _, s := range sentences[:len(sentences)-1] {
			last, _ := utf8.DecodeLastRuneInString(s.tokens[len(s.tokens)-1].form)
			all++
			if runeClass(last) < fullStop {
				unmarked++
			}
		}
	}
	return unmarked / all
}

func cutPassages(sentences []goldSentence) [][]goldSentence {
	var passages [][]goldSentence
	start := 0
	for i := 1; i <= len(sentences); i++ {
		if i == len(sentences) || sentences[i].newParagraph || i-start == passageSentences {
			passages = append(passages, sentences[start:i])
			start = i
		}
	}
	return passages
}

func (t *trainer) learnTokens(p *passage, dict *dictionary) {
	var d partialToken
	var words lattice
	for _, u := range p.units {
		for i := u.first; i < u.limit; i++ {
			if t.vocabulary != nil {
				words.advance(t.vocabulary, p.atoms[i:])
			}
			if d.atoms > 0 && t.spaces.needsClassifier(&p.atoms[i-1], &p.atoms[i]) {
				t.features = t.tokenFeatures(t.features, p.atoms, i, &d, dict, &words)
				t.learners[tokenTable].Decide(t.features, i == u.first)
			}
			if i == u.first {
				d.next()
			}
			d.add(&p.atoms[i])
		}
	}
}

func (t *trainer) learnExpansions(p *passage, tokens []token, dict *dictionary) {
	for i := range p.units {
		u, at := &p.units[i], tokenContext+i
		candidates := t.expansions.appendCandidates(nil, &tokens[at])
		if len(candidates) == 0 {
			continue
		}
		words, _ := u.words()
		options, gold := make([][]uint64, 1, 1+len(candidates)), 0
		for j, e := range candidates {
			options = append(options, expansionFeatures(nil, e, tokens, at, dict))
			if gold == 0 && slices.Equal(e.wordsOf(tokens[at].key), words) && e.Separate == (len(u.gold) > 1) {
				gold = j + 1
			}
		}
		t.learners[expansionTable].Choose(options, gold)
	}
}

func (t *trainer) learnSentences(p *passage, tokens []token) {
	var h partialSentence
	for i, u := range p.units {
		at := tokenContext + i
		if i > 0 && !tokens[at-1].abbreviation {
			t.features = filterFeatures(t.features, tokens, at)
			if t.learners[filterTable].Decide(t.features, u.startsSentence) >= filterThreshold {
				t.features = t.sentenceFeatures(t.features, tokens, at, &h)
				t.learners[sentenceTable].Decide(t.features, u.startsSentence)
			}
		}
		if u.startsSentence {
			h = partialSentence{after: tokens[at-1].class}
		}
		h.add(&tokens[at])
	}
}
