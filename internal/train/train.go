// Package train learns a model from a treebank. It goes in steps, each of which
// takes what the one before it returned:
//
//	recipe.go         checks the options, and fills in their defaults
//	data.go           reads the treebanks, and chooses the dev data and the space of trees
//	stages.go         trains the segmenter, the lemmatiser and any tagger, and learns the constraints
//	splitting.go      teaches the segmenter how a teacher splits unlabelled text
//	fit.go            trains the scorer, and keeps the epoch that evaluate.go scores best
//	calibrate.go      fits the temperatures, and finds the labels that a head may have only once
//
// crossvalidate.go and distil.go repeat those steps, for folds and for a teacher.
// parser.go keeps an existing parser, so it skips fit.go and calibrate.go. resume.go saves the state after each epoch.
package train

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/scorer/answers"
)

// Sentences is a stream of sentences, among which there may be errors.
type Sentences = iter.Seq2[*conllu.Sentence, error]

// Options adjust [Train]. The public type espalier.TrainOptions documents the fields.
type Options struct {
	scorer.Method
	Dev         Sentences
	Epochs      int
	Seed        uint64
	Threads     int
	Roots       model.Roots
	CheckedOnly bool
	StrictUD    bool
	Folds       int

	Init, Teacher, Parser *model.Model
	Embeddings            io.Reader
	EmbeddingsName        string
	Unlabelled            func(*model.Segmenter) Sentences
	Checkpoints, Answers  string
	Resume                bool

	Abbreviations   []string
	WordList        io.Reader
	WordListName    string
	Vocabulary      io.Reader
	VocabularyName  string
	Splits          Sentences
	Language        string
	Licence, Credit string
	Progress        func(Progress)
	Warn            func(error)
}

func (o *Options) warn(err error) {
	if o.Warn != nil {
		o.Warn(err)
	}
}

func (o *Options) distils() bool { return o.Teacher != nil || o.Unlabelled != nil }

// Progress is the state of a training run. The public type espalier.Progress documents the fields.
type Progress struct {
	Info          model.Info
	Run, Stage    string
	Done, Loss    float64
	Resumed, Best bool
}

// Train returns the model of the best epoch, calibrated. If ctx ends, it returns
// ctx's error together with the best model so far, which is nil until an epoch is over.
func Train(ctx context.Context, sentences Sentences, opts Options) (*model.Model, error) {
	recipe, err := opts.Recipe()
	if err != nil {
		return nil, err
	}
	lists, err := readLists(&opts)
	if err != nil {
		return nil, err
	}
	data, err := readData(ctx, sentences, &opts, recipe)
	if err != nil {
		return nil, err
	}
	j := job{opts: opts, kind: recipe.Kind, data: data, lists: lists}
	j.checkpoints = &checkpoints{dir: opts.Checkpoints, resume: opts.Resume, warn: opts.warn}
	j.report(j.info, Progress{})
	j, err = withEncoders(ctx, j)
	if err != nil {
		return nil, err
	}
	if j.encoder != nil {
		defer j.encoder.Close()
	}
	var m *model.Model
	switch {
	case opts.Parser != nil:
		m, err = trainAroundParser(ctx, j)
	case opts.Folds > 0:
		m, err = crossValidate(ctx, j)
	default:
		m, err = trainModel(ctx, j)
	}
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return m, err
}

// A job is the input to training one model. The steps take it by value, so a
// fold or a teacher is a copy with other data or another method.
type job struct {
	name string // as in Progress.Run
	opts Options
	kind *scorer.Kind
	data
	lists lists
	// teacher is nil unless the scorer is distilled. text is nil unless it is distilled on unlabelled text.
	teacher     *model.Model
	text        *answers.Text
	checkpoints *checkpoints // shared by all the jobs of a run
}

// report tells the caller of Train how the model that info describes is getting on.
func (j job) report(info model.Info, p Progress) {
	if j.opts.Progress != nil {
		p.Info = info.Clone()
		p.Run = j.name
		j.opts.Progress(p)
	}
}

func (j job) reportStage(stage string, done float64) {
	j.report(j.info, Progress{Stage: stage, Done: done})
}

func trainModel(ctx context.Context, j job) (*model.Model, error) {
	st, err := trainStages(ctx, j)
	if err != nil {
		return nil, err
	}
	if j.opts.distils() {
		return distil(ctx, j, st)
	}
	return fitAndCalibrate(ctx, j, st)
}

func fitAndCalibrate(ctx context.Context, j job, st stages) (*model.Model, error) {
	dev := newEvaluator(ctx, j, st)
	best, err := fit(ctx, j, st, dev)
	// Without dev data, calibration would only learn how sure to be of the training data.
	if best == nil || j.info.Unsupervised() || !j.hasDev() {
		return best, err
	}
	if j.text != nil {
		var sampleErr error
		dev.teacherLabelled, sampleErr = sampleHeldOut(j)
		err = cmp.Or(sampleErr, err)
	}
	// This takes seconds, and a model that was stopped early needs it too.
	best, calibrationErr := calibrate(context.WithoutCancel(ctx), best, dev, j.unique)
	return best, cmp.Or(calibrationErr, err)
}
