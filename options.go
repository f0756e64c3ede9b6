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

	// Each of these asks for the field of the same name in a [Result].
	Confidence     bool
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
	default:
		err = o.Roots.check()
	}
	r = sp.Request()
	r.Projective = o.Projectivity == Projective || o.Projectivity == DefaultProjectivity && r.Projective
	r.ManyRoots = o.Roots == ManyRoots || o.Roots == DefaultRoots && r.ManyRoots
	switch r.KeepHeads = o.KeepHeads; {
	case err != nil || sp.Kinds == 0:
	case !r.Projective:
		err = fmt.Errorf("%w: this model has higher-order parts, with which only projective trees can be searched", tree.ErrIntractable)
	case o.Decode == DecodeGreedy:
		err = errors.New("this model has higher-order parts, so no word has a best head of its own for greedy decoding")
	case o.Scores:
		err = errors.New("this model has higher-order parts, and they are too many to copy with its scores")
	}
	return r, err
}

// Check says why m cannot parse with the options, if it cannot.
func (o ParseOptions) Check(m *Model) error {
	_, threadErr := threadCount(o.Threads)
	_, err := o.request(&m.space)
	return cmp.Or(threadErr, err)
}

// weight is a sentence's share of a batch. Large results make batches smaller,
// so that few are held at once.
func (o *ParseOptions) weight(words int) int {
	if o.Scores {
		words *= 1 + words/8
	}
	return max(1, words*(1+(o.KBest+o.Samples)/16))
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
