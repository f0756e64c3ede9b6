package espalier

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/generative"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/linear"
	"github.com/espalier-nlp/espalier/internal/neural"
)

// TrainOptions adjust [Train]. The zero value is the default.
type TrainOptions struct {
	// Dev is scored after each epoch, to choose the best. If it is nil, some of
	// the training data is held out for that. The "em" learner holds nothing
	// out, and Dev only reports on it.
	Dev iter.Seq2[*conllu.Sentence, error]
	// Epochs is the number of passes over the data; 0 suits the data's size.
	Epochs int
	Seed   uint64
	// Threads is how many cores to use; 0 means all. The same data, options,
	// threads and processor give the same model, byte for byte.
	Threads int

	Method
	Roots Roots
	// Init is a model to start from, so far only a generative one for the "em"
	// learner. The new model keeps its labels, splitter, tagger and lemmatiser.
	Init *Model

	// Abbreviations are as in [TextOptions], but are stored in the model.
	Abbreviations []string
	// Licence and Credit are stored in the model, to travel with it.
	Licence, Credit string
	// Progress, if not nil, is called on Train's goroutine: once when the data
	// has been checked, then often, and after each epoch's scoring.
	Progress func(Progress)
}

// A Method says what kind of model is learned, and how. Its names are those of
// the train command's flags. The zero value is the default.
type Method struct {
	// Scorer is "neural", the default, "linear" or "generative".
	Scorer string `json:"scorer"`
	// GivenTags makes a model that has no tagger or lemmatiser, and reads LEMMA,
	// UPOS, XPOS and FEATS from its input.
	GivenTags bool `json:"given_tags,omitempty"`
	// Projective makes a model whose arcs do not cross. It learns from each
	// tree's best projective approximation.
	Projective bool `json:"projective,omitempty"`

	// Start, for the generative scorer's "em", is "harmonic", the default, or "uniform".
	Start string `json:"start,omitempty"`
	// Stop makes a generative model whose heads draw dependents until they draw
	// a stop. It parses better, but gives sentences no probability.
	Stop bool `json:"stop,omitempty"`

	// The rest are for the linear scorer. Without and Learner are also for the generative.

	// Parts is "arc", the default, "sibling", "grandchild", "grand-sibling" or
	// "tri-sibling". The last three are Koo and Collins's Models 0, 1 and 2.
	Parts string `json:"parts,omitempty"`
	// Without names groups of features to leave out, such as "lemma". A generative
	// model can do without "direction", "distance", "words" and, in EM, "smoothing".
	Without []string `json:"without,omitempty"`
	// Prune drops, before higher-order parts are scored, each arc whose first-order
	// marginal is under this share of its word's best. If negative, none is dropped.
	Prune float64 `json:"prune,omitempty"`
	// Learner is "crf", "perceptron", "mira", "factored-mira" or "eg". The default
	// is "crf", or "mira" with higher-order parts and crossing arcs. A generative
	// model learns by "counts", the default, or by "em", which reads no trees.
	Learner string `json:"learner,omitempty"`
	// Optimizer, for "crf", is "adagrad", the default, "sgd" or "lbfgs".
	Optimizer string `json:"optimizer,omitempty"`
	// Prior, for "crf" and "eg", is the variance of the Gaussian prior on each weight.
	Prior float64 `json:"prior,omitempty"`
	// KBest, for "mira", is how many of the best trees each step takes; the default is 1.
	KBest int `json:"kbest,omitempty"`
	// HiddenLabels, for "crf", gives each arc one of so many clusters, which are summed out.
	HiddenLabels int `json:"hidden_labels,omitempty"`
}

// Check says why the options cannot work, if they cannot, without reading any data.
func (o TrainOptions) Check() error {
	_, _, err := o.settle()
	return err
}

// The defaults of pruning. So many heads a word keep a chart of the longest
// sentence within its limit.
const defaultPrune, maxHeads = 1e-3, 20

// settle returns the method with its defaults filled in, and the space of trees
// as far as that decides it.
func (o *TrainOptions) settle() (m Method, space infer.Space, err error) {
	m, space = o.Method, infer.Space{Projective: o.Projective, HiddenLabels: o.HiddenLabels, Temperatures: infer.Neutral}
	_, threadErr := threadCount(o.Threads)
	if err := cmp.Or(threadErr, o.Roots.check()); err != nil {
		return m, space, err
	} else if o.Epochs < 0 {
		return m, space, fmt.Errorf("epochs must not be negative, but is %d", o.Epochs)
	}
	switch m.Scorer = cmp.Or(m.Scorer, neural.Name); m.Scorer {
	case neural.Name:
		err = m.checkNeural()
	case linear.Name:
		l := m.linear()
		space.Kinds, err = l.Settle(m.Projective)
		m.Parts, m.Learner, m.Optimizer, m.Prior, m.KBest = l.Parts, l.Learner, l.Optimizer, l.Prior, l.KBest
	case generative.Name:
		err = m.settleGenerative(o.Init)
	default:
		err = fmt.Errorf("unknown scorer %q; choose neural, linear or generative", m.Scorer)
	}
	switch {
	case err != nil:
	case m.Scorer != generative.Name && (m.Start != "" || m.Stop || o.Init != nil):
		err = errors.New("only the generative scorer has stop probabilities, a start, or a model to start from")
	case o.Init != nil && o.Abbreviations != nil:
		err = errors.New("the splitter is that of the model to start from, and takes no new abbreviations; give them when parsing")
	case m.Prune > 1 || math.IsNaN(m.Prune):
		err = fmt.Errorf("the pruning threshold is a share, and cannot be %v", m.Prune)
	case space.Kinds == 0 && m.Prune != 0:
		err = errors.New("only a model with higher-order parts is pruned")
	case space.Kinds != 0 && m.Prune >= 0:
		m.Prune = cmp.Or(m.Prune, defaultPrune)
		space.Pruning = &infer.Pruning{Threshold: m.Prune, MaxHeads: maxHeads}
	}
	return m, space, err
}

func (m *Method) checkNeural() error {
	if cmp.Or(m.Parts, linear.ArcParts) != linear.ArcParts || cmp.Or(m.Learner, linear.CRF) != linear.CRF ||
		m.Without != nil || m.Optimizer != "" || m.Prior != 0 || m.KBest != 0 || m.HiddenLabels != 0 {
		return errors.New("the neural scorer has arc parts and learns as a CRF; the other parts, features, learners and optimizers are the linear scorer's, but for the generative scorer's counts and em")
	}
	return nil
}

func (m *Method) linear() linear.Options {
	return linear.Options{Parts: m.Parts, Without: m.Without, Learner: m.Learner, Optimizer: m.Optimizer, KBest: m.KBest, Prior: m.Prior, HiddenLabels: m.HiddenLabels}
}
