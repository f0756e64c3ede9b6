package espalier

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/tree"
)

// Limits on parsing and training.
const (
	// MaxWords is the length of the longest sentence that is parsed or trained on.
	MaxWords = 1000
	// MaxKBest bounds the option KBest.
	MaxKBest = 10_000
	// MaxSamples bounds the option Samples.
	MaxSamples = 100_000
	// MaxAlternativeWords bounds the words in all the alternatives of one sentence.
	MaxAlternativeWords = 10_000_000
	// MaxThreads bounds the Threads options. More could only cost memory.
	MaxThreads = 1024
)

// ParseOptions adjust [Model.Parse]. The zero value is the default.
type ParseOptions struct {
	// Threads is how many batches are parsed at once; 0 means one a core. It
	// has no effect on the results.
	Threads int
	// Text is for [Model.ParseText] and [Model.ParseReader].
	Text TextOptions

	// KeepTags leaves the given LEMMA, UPOS, XPOS and FEATS alone. In a word
	// whose UPOS is "_", those of them that are "_" are filled in.
	KeepTags bool
	// KeepHeads allows only trees with the given HEADs and DEPRELs, and fills in
	// those that are "_". A label that the model lacks is kept too. If no tree
	// will do, the error names the words and wraps [tree.ErrNoTree].
	KeepHeads bool

	// These say which trees are allowed, and how the sentence's own is chosen.
	Projectivity Projectivity
	Roots        Roots
	Decode       Decoding
	// Unique lists labels, with their subtypes, that no head may have twice. Nil
	// means [Model.Unique], and an empty list none. Kept arcs override it, KBest and
	// Samples pass over trees that break it, and probabilities ignore it.
	Unique []string
	// Budget bounds the steps of a search that is NP-hard, as in [tree.Problem].
	Budget int

	// Each of these asks for the field of the same name in a [Result].
	Confidence     bool
	Candidates     int
	KBest, Samples int
	Scores         bool
	// Seed, together with a sentence's words, seeds its samples.
	Seed uint64
}

// Decoding says how a sentence's tree is chosen.
type Decoding int

const (
	// DecodeMAP gives the most probable labelled tree.
	DecodeMAP Decoding = iota
	// DecodeMBR gives the tree with the most expected right labelled arcs.
	DecodeMBR
	// DecodeGreedy gives each word its best head, and may give no tree.
	DecodeGreedy
	// DecodeMaxZ is DecodeMAP with each arc scored by its best hidden label alone.
	DecodeMaxZ
)

// Projectivity says whether arcs may cross.
type Projectivity int

const (
	// DefaultProjectivity is as the model was trained.
	DefaultProjectivity Projectivity = iota
	// Projective forbids arcs that cross.
	Projective
	// NonProjective allows them.
	NonProjective
)

// Roots says how many words may depend on the root.
type Roots int

const (
	// DefaultRoots follows the training data: ManyRoots only if it has such trees.
	DefaultRoots Roots = iota
	// OneRoot gives every sentence exactly one, as Universal Dependencies requires.
	OneRoot
	// ManyRoots allows any number, as many CoNLL-X treebanks do.
	ManyRoots
)

// request checks the options, and returns the trees that they allow in a space.
func (o *ParseOptions) request(sp *infer.Space) (r infer.Request, err error) {
	switch {
	case o.Decode < 0 || int(o.Decode) >= len(decoders):
		err = fmt.Errorf("unknown value of Decode: %d", o.Decode)
	case o.Projectivity < DefaultProjectivity || o.Projectivity > NonProjective:
		err = fmt.Errorf("unknown value of Projectivity: %d", o.Projectivity)
	case o.KBest < 0 || o.KBest > MaxKBest:
		err = fmt.Errorf("KBest must be from 0 to %d, not %d", MaxKBest, o.KBest)
	case o.Samples < 0 || o.Samples > MaxSamples:
		err = fmt.Errorf("the number of samples must be from 0 to %d, not %d", MaxSamples, o.Samples)
	case o.Candidates < 0 || o.Candidates > MaxWords:
		err = fmt.Errorf("the number of candidates must be from 0 to %d, not %d", MaxWords, o.Candidates)
	case o.Budget < 0:
		err = fmt.Errorf("the budget must not be negative, but is %d", o.Budget)
	default:
		err = o.Roots.check()
	}
	r = sp.Request()
	r.Projective = o.Projectivity == Projective || o.Projectivity == DefaultProjectivity && r.Projective
	r.ManyRoots = o.Roots == ManyRoots || o.Roots == DefaultRoots && r.ManyRoots
	r.KeepHeads, r.Budget = o.KeepHeads, o.Budget
	unique := o.Unique
	if unique == nil && o.Decode != DecodeGreedy {
		unique = sp.Unique
	}
	var uniqueErr error
	r.Unique, uniqueErr = sp.Labels.Indices(unique)
	return r, cmp.Or(err, uniqueErr, o.checkPowers(sp, r))
}

// checkPowers says what the options ask for that the space cannot give.
func (o *ParseOptions) checkPowers(sp *infer.Space, r infer.Request) error {
	switch {
	case o.Decode == DecodeMaxZ && sp.HiddenLabels == 0:
		return errors.New("this model has no hidden labels to choose among")
	case o.Decode == DecodeGreedy && len(r.Unique) > 0:
		return errors.New("greedy decoding looks at one word at a time, and cannot keep labels unique")
	case sp.Kinds == 0:
		return nil
	case o.Decode == DecodeGreedy:
		return errors.New("this model has higher-order parts, so no word has a best head of its own for greedy decoding")
	case o.Scores:
		return errors.New("this model has higher-order parts, and they are too many to copy with its scores")
	case !r.Projective && (o.Confidence || o.Candidates > 0 || o.KBest > 0 || o.Samples > 0 || o.Decode == DecodeMBR):
		// The error is wrapped, but its own words would add nothing.
		return fmt.Errorf("%.0wwith higher-order parts and crossing arcs only the best tree can be sought; "+
			"for probabilities and alternatives, ask for projective trees", tree.ErrIntractable)
	}
	return nil
}

// Check says why m cannot parse with the options, if it cannot.
func (o ParseOptions) Check(m *Model) error {
	_, _, err := o.settle(m)
	return err
}

// settle returns the threads and the trees that the options come to, for m.
func (o *ParseOptions) settle(m *Model) (threads int, r infer.Request, err error) {
	threads, threadErr := threadCount(o.Threads)
	r, err = o.request(&m.space)
	return threads, r, cmp.Or(threadErr, err)
}

// weight is a sentence's share of a batch. Large results make batches smaller,
// so that few are held at once.
func (o *ParseOptions) weight(words int) int {
	if o.Scores {
		words *= 1 + words/8
	}
	return max(1, words*(1+(o.KBest+o.Samples+min(o.Candidates, words))/16))
}

func (r Roots) check() error {
	if r < DefaultRoots || r > ManyRoots {
		return fmt.Errorf("unknown value of Roots: %d", r)
	}
	return nil
}

func threadCount(asked int) (int, error) {
	switch {
	case asked < 0 || asked > MaxThreads:
		return 1, fmt.Errorf("threads must be from 0 to %d, not %d", MaxThreads, asked)
	case asked == 0:
		return runtime.GOMAXPROCS(0), nil
	}
	return asked, nil
}
