package neural

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/parallel"
	"github.com/espalier-nlp/espalier/internal/scorer"
)

// Options are what a user may set in training.
type Options struct {
	// Words is the size of the data that the settings should suit. For a fold it is that of the whole.
	Words   int
	Size    string
	Epochs  int // 0 suits the data's size
	Seed    uint64
	Threads int // at least 1
	// Features, unless 0, is the most that get an embedding. It does not go with Init.
	Features int
	// GivenTags makes a network that reads lemmas and tags, and predicts none.
	GivenTags bool
	Vectors   Vectors
	// Encoder, if not nil, is a pretrained one to read words through. It is asked for the same sentences in every epoch.
	Encoder scorer.Encoder
	// Init, if not nil, is the model to start from. It decides the size and the
	// vectors, and the space must have its labels.
	Init *Scorer
	// Foreign says that Init is of another language, so its tags are dropped.
	Foreign bool
	// Teacher, if not nil, is distilled on copies of the sentences, and on any Text.
	// It has the same labels and tags.
	Teacher scorer.Teacher
	Text    scorer.TaughtText
}

// A Trainer fits networks to a treebank, an epoch at a time. All its randomness
// comes from the seed and the step, and it sums in a fixed order, so the same
// data, seed and threads give the same weights.
type Trainer struct {
	corpus
	recipe      recipe
	space       *infer.Space
	teacher     scorer.Teacher
	pretrained  scorer.Encoder
	substitutes *substitutes
	threads     int

	learners []*learner
	saved    []float32 // a buffer for Save
}

// NewTrainer prepares to train on sentences, which are whole or partial trees within space.
func NewTrainer(sentences []*conllu.Sentence, space *infer.Space, opts Options) (*Trainer, error) {
	r := recipeFor(&opts)
	r.shape.Vector = opts.Vectors.width
	if space.Kinds != 0 {
		r.shape.Part = r.shape.Label
	}
	if opts.Init != nil {
		r.inherit(opts.Init, sentences, opts.Foreign)
		opts.Vectors = opts.Init.vectors
	}
	r.epochs = cmp.Or(opts.Epochs, r.epochs)
	r.maxFeatures = cmp.Or(opts.Features, r.maxFeatures)
	return newTrainer(sentences, space, &opts, r)
}

func newTrainer(sentences []*conllu.Sentence, space *infer.Space, opts *Options, r recipe) (*Trainer, error) {
	t := &Trainer{recipe: r, space: space, teacher: opts.Teacher, pretrained: opts.Encoder, threads: opts.Threads}
	t.givenTags, t.vectors = opts.GivenTags, opts.Vectors
	t.text = opts.Text
	var err error
	t.tags, err = chooseTags(sentences, space, opts)
	if err != nil {
		return nil, err
	}
	if err := t.read(sentences, space, opts.Init, r.maxFeatures); err != nil {
		return nil, err
	}
	if opts.Init != nil && !opts.Foreign && !opts.GivenTags {
		if err := t.inheritTags(opts.Init, sentences); err != nil {
			return nil, err
		}
	}
	t.substitutes = collectSubstitutes(t.examples, t.tags)
	for i := range r.members {
		l := newLearner(t, opts.Seed, i)
		if opts.Init != nil {
			l.inherit(opts.Init, &opts.Init.members[i])
		}
		l.start()
		t.learners = append(t.learners, l)
	}
	return t, nil
}

func chooseTags(sentences []*conllu.Sentence, space *infer.Space, opts *Options) (*tagset, error) {
	var before *tagset
	if opts.Teacher != nil {
		values := opts.Teacher.Tagset()
		before = &tagset{UPOS: values[0], XPOS: values[1], Feats: values[2]}
	} else if opts.Init != nil && !opts.Foreign {
		before = opts.Init.members[0].net.tags
	}
	if opts.GivenTags {
		sentences = []*conllu.Sentence{conllu.NewSentence("_")}
	}
	tags, err := collectTags(sentences, before)
	if err != nil || opts.Teacher == nil {
		return tags, err
	}
	sameTags := slices.Equal(before.UPOS, tags.UPOS) && slices.Equal(before.XPOS, tags.XPOS) && slices.Equal(before.Feats, tags.Feats)
	if opts.Teacher.GivenTags() != opts.GivenTags || !sameTags || !slices.Equal(opts.Teacher.Space().Labels, space.Labels) {
		return nil, errors.New("the data has tags or labels that the teacher lacks, or only one of the two is given its tags; " +
			"train the teacher on the same data")
	}
	return tags, nil
}

// Epochs returns how many epochs the learning rate is scheduled over.
func (t *Trainer) Epochs() int { return t.recipe.epochs }

// Recipe spells out the settings, so that a checkpoint can tell if they have changed.
func (t *Trainer) Recipe() string { return fmt.Sprintf("%+v", t.recipe) }

// Sizes describes the model, for people.
func (t *Trainer) Sizes() map[string]int {
	l := t.learners[0]
	sizes := map[string]int{
		"layers": l.net.Layers, "hidden": l.net.Hidden, "embedding": l.net.Embedding,
		"features": l.table.Rows, "weights": len(t.learners) * (l.net.size + len(l.table.Data)),
	}
	if len(t.learners) > 1 {
		sizes["networks"] = len(t.learners)
	}
	if t.vectors.width > 0 {
		sizes["vectors"] = t.vectors.Len()
	}
	if t.pretrained != nil {
		sizes["encoder layers"] = l.net.States - 1
	}
	return sizes
}

// batches returns the most steps that an epoch can have.
func (t *Trainer) batches() int {
	r := &t.recipe
	return (int(float64(t.words)*(1+r.copies+r.text)) + r.batchWords - 1) / r.batchWords
}

// Epoch trains each network once on every sentence, and returns the mean loss a
// word. Now and then it tells progress what share of the epoch is done.
func (t *Trainer) Epoch(ctx context.Context, progress func(done float64)) (float64, error) {
	n := len(t.learners)
	losses, errs := make([]float64, n), make([]error, n)
	stepped := make(chan struct{})
	go func() {
		defer close(stepped)
		parallel.Run(t.threads, n, func(i int) {
			losses[i], errs[i] = t.learners[i].train(ctx, func() { stepped <- struct{}{} })
		})
	}()
	steps := 0
	for range stepped {
		steps++
		progress(float64(steps) / float64(n*t.batches()))
	}
	return sum(losses) / float64(n), cmp.Or(errs...)
}

func sum(xs []float64) float64 {
	total := 0.0
	for _, x := range xs {
		total += x
	}
	return total
}
