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
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/neural"
)

// TrainOptions adjust [Train]. The zero value is the default.
type TrainOptions struct {
	// Dev is scored after each epoch, to choose the best. If it is nil, some of
	// the training data is held out for that.
	Dev iter.Seq2[*conllu.Sentence, error]
	// Epochs is the number of passes over the data; 0 suits the data's size.
	Epochs int
	Roots  Roots
	Seed   uint64
	// Threads is how many cores to use; 0 means all. The same data, options,
	// threads and processor give the same model, byte for byte.
	Threads int
	// Abbreviations are as in [TextOptions], but are stored in the model.
	Abbreviations []string
	// Licence and Credit are stored in the model, to travel with it.
	Licence, Credit string
	// Progress, if not nil, is called on Train's goroutine: once before the
	// first epoch, after each batch, and after each epoch's scoring.
	Progress func(Progress)
}

// Progress is the state of a training run.
type Progress struct {
	// Info describes the model in the making. Its Epoch is the one under way,
	// or 0 before the first. Its DevScores are set only when that epoch is over.
	Info Info
	// Done is the share of the whole run that is behind, from 0 to 1.
	Done float64
	// When an epoch is over, Loss is its mean loss a word, and Best says whether
	// its LAS on the dev data is the highest so far.
	Loss float64
	Best bool
}

// Train learns every stage from a treebank, and returns the model of the epoch
// with the highest LAS on the dev data, with its probabilities calibrated there.
// Trees may be partial: where a HEAD or DEPREL is "_", it learns from all the trees
// that agree with the rest.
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
	if best == nil {
		return nil, err
	}
	// This takes seconds, and a model that was stopped early needs it too.
	best, calibrateErr := r.calibrate(context.WithoutCancel(ctx), best)
	return best, cmp.Or(calibrateErr, err)
}

func (r *run) train(ctx context.Context) (*Model, error) {
	r.report(Progress{})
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
		improved := best == nil || m.info.DevScores["LAS"] >= best.info.DevScores["LAS"]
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
	trainer  *neural.Trainer
	progress func(Progress)

	wordStages
	textScores map[string]float64
}

func newRun(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts TrainOptions) (*run, error) {
	threads, err := threadCount(opts.Threads)
	switch {
	case err != nil:
		return nil, err
	case opts.Epochs < 0:
		return nil, fmt.Errorf("epochs must not be negative, but is %d", opts.Epochs)
	case opts.Roots.check() != nil:
		return nil, opts.Roots.check()
	}
	r := &run{
		info:     Info{Scorer: neural.Name, Licence: opts.Licence, Credit: opts.Credit, Seed: opts.Seed, Threads: threads},
		space:    infer.Space{Temperatures: infer.Neutral},
		progress: opts.Progress,
	}
	train, err := r.readData(ctx, sentences, opts)
	if err != nil {
		return nil, err
	}
	if r.wordStages, err = trainWordStages(ctx, train, opts); err != nil {
		return nil, err
	}
	r.textScores = r.scoreSegmenter(ctx)
	r.trainer = neural.NewTrainer(train, &r.space, neural.Options{Epochs: opts.Epochs, Seed: opts.Seed, Threads: threads})
	r.info.Epochs, r.info.Sizes = r.trainer.Epochs(), r.trainer.Sizes()
	return r, nil
}

// readData checks and describes the data, sets the dev sentences and the space
// of trees, and returns the sentences to train on.
func (r *run) readData(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts TrainOptions) (treebank, error) {
	train, trainErr := readTreebank(ctx, sentences, opts.Roots)
	var devErr error
	if opts.Dev != nil {
		r.dev, devErr = readTreebank(ctx, opts.Dev, DefaultRoots)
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
	case opts.Dev != nil && !slices.ContainsFunc(r.dev, hasHeads):
		return nil, &conllu.Error{File: r.dev[0].File, Err: errors.New(`every HEAD is "_", so there is nothing to score against`)}
	}
	r.info.Train, trainErr = train.datasets()
	r.info.Dev, devErr = r.dev.datasets()
	if err := errors.Join(trainErr, devErr); err != nil {
		return nil, err
	}
	r.space.ManyRoots = opts.Roots == ManyRoots || slices.ContainsFunc(train, hasManyRoots)

	if opts.Dev == nil {
		train, r.dev = train.holdOut()
		if r.info.HeldOut = len(r.dev); r.info.HeldOut == 0 {
			r.dev = train
		}
	}
	r.space.Labels = infer.CollectLabels(train)
	if err := r.space.Labels.Check(); err != nil {
		return nil, &conllu.Error{File: train[0].File, Err: fmt.Errorf("%w, so there is no parsing to learn", err)}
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
	m, err = r.finish(ctx, stages, &r.space, &r.info)
	return m, loss, err
}

func (r *run) report(p Progress) {
	if r.progress != nil {
		p.Info = r.info.clone()
		r.progress(p)
	}
}
