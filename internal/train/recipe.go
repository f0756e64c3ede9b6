package train

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/scorer/registry"
)

const (
	defaultPrune = 1e-3
	// Pruning leaves a word at most so many heads, which keeps the chart of the longest sentence within its limit.
	maxHeads = 20
)

var languageCode = regexp.MustCompile(`^[a-z]{2,3}$`)

// A Recipe is all that the options decide before any data is read.
type Recipe struct {
	Kind *scorer.Kind
	// Method has its defaults filled in.
	Method scorer.Method
	// Space still lacks its labels and its number of roots.
	Space   infer.Space
	Threads int
}

// Recipe fills in the defaults of the options, or says why they cannot work.
func (o *Options) Recipe() (r Recipe, err error) {
	r.Threads, err = model.ThreadCount(o.Threads)
	if err != nil {
		return r, err
	}
	if o.Language != "" && !languageCode.MatchString(o.Language) {
		return r, fmt.Errorf("the language %q is no ISO 639 code; give two or three small letters, such as de", o.Language)
	}
	if o.Parser != nil {
		return o.recipeOfParser(r.Threads)
	}
	r.Method = o.Method
	m := &r.Method
	m.Scorer = o.ScorerName()
	r.Kind = registry.Find(m.Scorer)
	if r.Kind == nil {
		return r, fmt.Errorf("unknown scorer %q; choose %s", m.Scorer, registry.Names(func(*scorer.Kind) bool { return true }))
	}
	var init *scorer.Method
	if o.Init != nil && o.Init.Kind() == r.Kind {
		init = new(o.Init.Info().Method)
	}
	parts, err := r.Kind.Resolve(m, init)
	if err != nil {
		return r, err
	}
	if err := cmp.Or(o.checkSupported(r.Kind), o.checkInit(r.Kind), o.checkValues(m, parts != 0)); err != nil {
		return r, err
	}
	r.Space = infer.Space{Projective: m.Projective, Kinds: parts, HiddenLabels: m.HiddenLabels, Temperatures: infer.Neutral}
	if parts != 0 && m.Prune >= 0 {
		m.Prune = cmp.Or(m.Prune, defaultPrune)
		r.Space.Pruning = &infer.Pruning{Threshold: m.Prune, MaxHeads: maxHeads}
	}
	return r, nil
}

// ScorerName returns the scorer that the options name, or else the one that they imply.
func (o *Options) ScorerName() string {
	if o.Encoder != "" || o.Init != nil && o.Init.Encoder() != nil {
		return cmp.Or(o.Scorer, registry.DefaultWithEncoder().Name)
	}
	return cmp.Or(o.Scorer, registry.Default().Name)
}

// checkSupported refuses the options that only other scorers take.
func (o *Options) checkSupported(kind *scorer.Kind) error {
	for _, option := range []struct {
		given     bool
		supported func(*scorer.Kind) bool
		what      string
	}{
		{o.Start != "" || o.Stop, func(k *scorer.Kind) bool { return k.Stops }, "stop probabilities or a start"},
		{o.Size != "", func(k *scorer.Kind) bool { return k.Sized }, "a size"},
		{o.Features != 0, func(k *scorer.Kind) bool { return k.Sized }, "a number of features"},
		{o.Embeddings != nil, func(k *scorer.Kind) bool { return k.ReadVectors != nil }, "embeddings"},
		{o.Encoder != "" || o.EncoderLayers != 0, func(k *scorer.Kind) bool { return k.OpenEncoder != nil }, "an encoder"},
		{o.distils(), func(k *scorer.Kind) bool { return k.TeacherMethod != nil }, "a teacher or unlabelled text"},
		{o.StrictUD, func(k *scorer.Kind) bool { return k.UniqueLabels }, "constraints"},
		{o.Checkpoints != "" || o.Resume, func(k *scorer.Kind) bool { return k.Resumes }, "checkpoints"},
	} {
		if option.given && !option.supported(kind) {
			return fmt.Errorf("only the %s scorer has %s", registry.Names(option.supported), option.what)
		}
	}
	return nil
}

// checkInit refuses a model to start from that does not suit the other options.
func (o *Options) checkInit(kind *scorer.Kind) error {
	if o.Init == nil {
		return nil
	}
	init := o.Init.Info()
	switch {
	case !kind.FineTunes:
		return fmt.Errorf("a %s model cannot start from another; give it all the data", kind.Name)
	case init.Scorer != kind.Name:
		return fmt.Errorf("the model to start from is %s, and the new one %s; they must have the same scorer", init.Scorer, kind.Name)
	case o.Embeddings != nil || o.Features != 0 || cmp.Or(o.Size, init.Size) != init.Size:
		return errors.New("a fine-tuned model keeps the size and the embeddings of the one that it starts from")
	case init.GivenTags && !o.GivenTags:
		return errors.New("the model to start from reads its tags from the input, so the new one must be given tags too")
	case !init.GivenTags && o.GivenTags:
		return errors.New("the model to start from is not given its tags, so the new one cannot be")
	case o.Unsupervised() && o.Abbreviations != nil:
		return errors.New("the segmenter is that of the model to start from, and takes no new abbreviations; give them when parsing")
	case o.Unsupervised() && (o.Splits != nil || o.Vocabulary != nil):
		return errors.New("the segmenter is that of the model to start from, and learns no new splits")
	}
	return nil
}

var errNoLemmatiser = errors.New("a model that is given its tags has no lemmatiser, so leave out the word list")

// checkValues refuses what is wrong whatever the scorer. m is the resolved method.
func (o *Options) checkValues(m *scorer.Method, higherOrder bool) error {
	switch {
	case o.Epochs < 0:
		return fmt.Errorf("epochs must not be negative, but is %d", o.Epochs)
	case o.Features < 0:
		return fmt.Errorf("the number of features must not be negative, but is %d", o.Features)
	case o.WordList != nil && m.GivenTags:
		return errNoLemmatiser
	case o.WordList != nil && o.Init != nil && m.Unsupervised():
		return errors.New("the lemmatiser is that of the model to start from, and takes no word list; give it when you train that one")
	case o.Teacher != nil && o.Teacher.Teacher() == nil:
		return errors.New("the teacher must be a neural or a transformer model")
	case o.Answers != "" && o.Unlabelled == nil:
		return errors.New("a teacher's answers are kept only for unlabelled text, and there is none")
	case o.Resume && o.Checkpoints == "":
		return errors.New("there is no place for checkpoints, and so nothing to resume")
	case o.Folds < 0 || o.Folds == 1:
		return fmt.Errorf("cross-validation needs 2 folds or more, not %d", o.Folds)
	case o.Folds > 0 && (o.Dev != nil || o.distils() || m.Unsupervised()):
		return errors.New("cross-validation takes the place of dev data, and goes with neither distillation nor em")
	case m.Prune > 1 || math.IsNaN(m.Prune):
		return fmt.Errorf("the pruning threshold is a share, and cannot be %v", m.Prune)
	case !higherOrder && m.Prune != 0:
		return errors.New("only a model with higher-order parts is pruned")
	}
	return o.Roots.Check()
}
