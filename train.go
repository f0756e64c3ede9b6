package espalier

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
	"github.com/espalier-nlp/espalier/internal/generative"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/linear"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/neural"
)

// Progress is the state of a training run.
type Progress struct {
	// Info describes the model in the making. Its Epoch is the one under way,
	// or 0 before the first. Its DevScores are set only when that epoch is over.
	Info Info
	// Stage names what is being learned before the first epoch, such as "tagger".
	Stage string
	// Done is the share of that stage, or else of all the epochs, that is behind.
	Done float64
	// When an epoch is over, Loss is its mean loss a word, and Best says whether
	// its LAS on the dev data is the highest so far. A generative model's Loss is
	// its negative log-likelihood, and for "em" every epoch is the Best.
	Loss float64
	Best bool
}

// Train learns every stage from a treebank, and returns the model of the epoch
// with the highest LAS on the dev data, with its probabilities calibrated there.
// Trees may be partial: where a HEAD or DEPREL is "_", it learns from all the trees
// that agree with the rest. The "em" learner uses no tree at all: it returns the
// last epoch's model, uncalibrated.
//
// It first reads all the data. If that has faults, the error joins them all, as
// [errors.Join] does, and nothing is trained. If ctx ends, Train returns ctx's
// error together with the best model so far, which is nil until an epoch is over.
func Train(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts TrainOptions) (*Model, error) {
	r, err := newRun(ctx, sentences, opts)
	if err != nil {
		return nil, err
	}
	best, err := r.train(ctx)
	if best == nil || r.info.unsupervised() {
		return best, err
	}
	// This takes seconds, and a model that was stopped early needs it too.
	best, calibrateErr := r.calibrated(context.WithoutCancel(ctx), best)
	return best, cmp.Or(calibrateErr, err)
}

func (r *run) train(ctx context.Context) (*Model, error) {
	var best *Model
	for r.info.Epoch < r.info.Epochs {
		m, loss, err := r.epoch(ctx)
		if err != nil {
			if ctx.Err() != nil {
				err = ctx.Err()
			}
			return best, err
		}
		// A tie goes to the later epoch, which has learned more of what dev cannot show.
		improved := best == nil || r.info.unsupervised() || m.info.DevScores["LAS"] >= best.info.DevScores["LAS"]
		if improved {
			best = m
		}
		r.report(Progress{Done: float64(r.info.Epoch) / float64(r.info.Epochs), Loss: loss, Best: improved})
	}
	return best, nil
}

// A run is one call of Train.
type run struct {
	info     Info
	space    infer.Space
	dev      treebank
	trainer  trainer
	progress func(Progress)

	wordStages
	unique []string // the labels that might be made so
	// These dev scores are the same after every epoch.
	textScores, pruningScores map[string]float64
}

// A trainer fits a scorer, an epoch at a time.
type trainer interface {
	Epochs() int
	Sizes() map[string]int
	// Epoch returns the mean loss a word.
	Epoch(ctx context.Context, progress func(done float64)) (float64, error)
	Save(f *modelfile.File) error
}

func newRun(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts TrainOptions) (*run, error) {
	r := &run{info: Info{Licence: opts.Licence, Credit: opts.Credit, Seed: opts.Seed}, progress: opts.Progress}
	var err error
	if r.info.Method, r.space, err = opts.settle(); err != nil {
		return nil, err
	}
	r.info.Threads, _ = threadCount(opts.Threads)
	train, err := r.readData(ctx, sentences, opts)
	if err != nil {
		return nil, err
	}
	if r.info.Scorer == neural.Name {
		r.unique = r.space.Labels.SeldomRepeated(train)
	}
	r.report(Progress{})
	if opts.Init != nil {
		train = r.inherit(opts.Init, train)
	} else if train, err = r.trainWordStages(ctx, train, opts.Abbreviations); err != nil {
		return nil, err
	}
	r.textScores = r.scoreSegmenter(ctx)
	switch r.info.Scorer {
	case linear.Name:
		l := r.info.linear()
		l.Epochs, l.Seed, l.Threads = opts.Epochs, opts.Seed, r.info.Threads
		if r.trainer, err = linear.NewTrainer(ctx, train, &r.space, l, r.reportStage); err != nil {
			return nil, err
		}
	case generative.Name:
		g := r.info.generative(opts.Init)
		g.Epochs, g.Seed, g.Threads = opts.Epochs, opts.Seed, r.info.Threads
		if r.trainer, err = generative.NewTrainer(ctx, train, &r.space, g); err != nil {
			return nil, err
		}
	default:
		r.trainer = neural.NewTrainer(train, &r.space, neural.Options{
			Epochs: opts.Epochs, Seed: opts.Seed, Threads: r.info.Threads, GivenTags: opts.GivenTags,
		})
	}
	r.info.Epochs, r.info.Sizes = r.trainer.Epochs(), r.trainer.Sizes()
	return r, nil
}

// readData checks and describes the data, sets the dev sentences and the space
// of trees, and returns the sentences to train on.
func (r *run) readData(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts TrainOptions) (treebank, error) {
	roots := opts.Roots
	if r.info.unsupervised() {
		roots = DefaultRoots // the data's own trees do not matter
	}
	train, trainErr := readTreebank(ctx, sentences, roots, opts.GivenTags)
	var devErr error
	if opts.Dev != nil {
		r.dev, devErr = readTreebank(ctx, opts.Dev, DefaultRoots, opts.GivenTags)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case trainErr != nil || devErr != nil:
		return nil, errors.Join(trainErr, devErr)
	case len(train) == 0:
		return nil, errors.New("the training data has no sentences")
	case opts.Dev != nil && len(r.dev) == 0:
		return nil, errors.New("the dev data has no sentences")
	case opts.Dev != nil && !r.info.unsupervised() && !slices.ContainsFunc(r.dev, hasHeads):
		return nil, &conllu.Error{File: r.dev[0].File, Err: errors.New(`every HEAD is "_", so there is nothing to score against`)}
	}
	r.info.Train, trainErr = train.datasets()
	r.info.Dev, devErr = r.dev.datasets()
	if err := errors.Join(trainErr, devErr); err != nil {
		return nil, err
	}
	if r.info.unsupervised() {
		r.assumeSpace(&opts)
		return train, nil
	}
	r.space.ManyRoots = opts.Roots == ManyRoots || slices.ContainsFunc(train, hasManyRoots)

	if opts.Dev == nil {
		train, r.dev = train.holdOut()
		if r.info.HeldOut = len(r.dev); r.info.HeldOut == 0 {
			r.dev = train
		}
	}
	if r.space.Projective {
		if train, trainErr = train.projectivized(ctx); trainErr != nil {
			return nil, trainErr
		}
	}
	r.space.Labels = infer.CollectLabels(train)
	if err := r.space.Labels.Check(); err != nil {
		return nil, &conllu.Error{File: train[0].File, Err: fmt.Errorf("%w, so there is no parsing to learn; give more words their HEAD", err)}
	}
	// Whatever would stop the scorer should do so now, not after an epoch.
	_, err := eval.Compare(ctx, flattened(r.dev.all()), flattened(r.dev.all()), eval.Options{})
	return train, errors.Join(err, train.checkPartial(ctx, &r.space))
}

// epoch trains for one more epoch, and returns the model as it then stands.
func (r *run) epoch(ctx context.Context) (m *Model, loss float64, err error) {
	r.info.Epoch++
	r.info.DevScores = nil
	loss, err = r.trainer.Epoch(ctx, func(done float64) {
		r.report(Progress{Done: (float64(r.info.Epoch-1) + done) / float64(r.info.Epochs)})
	})
	if err != nil {
		return nil, 0, err
	}
	stages := new(modelfile.File)
	if err := errors.Join(r.save(stages), r.trainer.Save(stages)); err != nil {
		return nil, 0, err
	}
	if m, err = assemble(stages, &r.space, &r.info); err != nil {
		return nil, 0, err
	}
	// Arcs and labels that were learned apart must first be put on one scale.
	if r.info.Scorer == linear.Name {
		if m.space.Temperatures, err = r.calibrate(ctx, m, roughCalibration); err != nil {
			return nil, 0, err
		}
	}
	m, err = r.scored(ctx, m)
	if err == nil {
		r.info.DevScores = m.info.DevScores
	}
	return m, loss, err
}

func (r *run) report(p Progress) {
	if r.progress != nil {
		p.Info = r.info.clone()
		r.progress(p)
	}
}

func (r *run) reportStage(stage string, done float64) { r.report(Progress{Stage: stage, Done: done}) }
