package train

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"slices"

	"github.com/espalier-nlp/espalier/internal/enrich"
	"github.com/espalier-nlp/espalier/internal/infer/constraint"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/text/lemma"
	"github.com/espalier-nlp/espalier/internal/text/segment"
	"github.com/espalier-nlp/espalier/internal/text/tagger"
)

// stages are all of a model but its scorer. They are quick to train, and so are
// finished before the scorer's first epoch.
type stages struct {
	model.Stages
	// sentences are the training data, with the tags that the scorer should learn from.
	sentences treebank
	// foreign says that the model to start from is of another language.
	foreign bool
	// trainSegmenter is how the segmenter was trained.
	trainSegmenter segment.Trainer
}

// lists are the lemmatiser's word list and the segmenter's vocabulary, with hashes of their files for checkpoints. Either may be nil.
type lists struct {
	wordList   *lemma.WordList
	vocabulary *segment.Vocabulary
	sum        []byte
}

func readLists(opts *Options) (l lists, err error) {
	hash := sha256.New()
	if opts.WordList != nil {
		l.wordList, err = lemma.ReadWordList(io.TeeReader(opts.WordList, hash), opts.WordListName)
		l.sum = hash.Sum(l.sum)
	}
	if opts.Vocabulary != nil && err == nil {
		l.vocabulary, err = segment.ReadVocabulary(io.TeeReader(opts.Vocabulary, hash), opts.VocabularyName)
		l.sum = hash.Sum(l.sum)
	}
	return l, err
}

func trainStages(ctx context.Context, j job) (st stages, err error) {
	init := j.opts.Init
	if init != nil && j.info.Unsupervised() {
		return inheritStages(init, j.train), nil
	}
	st.sentences = j.train
	st.trainSegmenter = segment.Train
	trainLemmatiser := lemma.Train
	if init != nil {
		old := init.Stages()
		language := init.Info().Language
		st.foreign = language != "" && language != j.info.Language || old.Segmenter.Foreign(j.train)
		if !st.foreign {
			st.trainSegmenter, trainLemmatiser = old.Segmenter.Adapt, old.Lemmatiser.Adapt
			// The few sentences of a fine-tuning know less of the language than the treebank did.
			st.Grammar = old.Grammar
		}
	}
	if st.Grammar == nil {
		st.Grammar = enrich.Learn(j.gold)
	}
	st.Constraints, err = learnConstraints(j, st.foreign)
	if err != nil {
		return st, err
	}
	st.Segmenter, err = learnSplitting(ctx, j, st.trainSegmenter)
	if err != nil {
		return st, err
	}
	if j.info.GivenTags {
		return st, nil
	}
	st.Lemmatiser, err = trainLemmatiser(ctx, j.train, j.lists.wordList, j.info.Seed)
	if err != nil {
		return st, err
	}
	tagging := j.kind.Tagging
	if tagging == scorer.OwnTags || tagging == scorer.GoldTags && !slices.ContainsFunc(j.train, model.IsTagged) {
		return st, nil
	}
	st.Tagger, err = tagger.Train(ctx, j.train, j.info.Seed)
	if err != nil {
		return st, err
	}
	if tagging == scorer.JackknifedTags && j.opts.Parser == nil {
		st.sentences, err = jackknifed(ctx, j, &st.Stages)
	}
	return st, err
}

func (j job) splittingData() segment.Data {
	return segment.Data{Treebank: j.train, Extra: j.splits, Vocabulary: j.lists.vocabulary, Abbreviations: j.opts.Abbreviations}
}

// learnSplitting trains the segmenter, with second opinions if the model has an encoder.
func learnSplitting(ctx context.Context, j job, train segment.Trainer) (*segment.Model, error) {
	m, err := train(ctx, j.splittingData(), j.info.Seed)
	if err != nil || j.readsThrough() == nil {
		return m, err
	}
	opinions := segment.OpinionJob{
		Data: j.splittingData(), Train: train, Seed: j.info.Seed, Encoder: j.readsThrough(), Threads: j.info.Threads,
	}
	// A fold must not choose by the data that it is scored on.
	if j.hasDev() && j.info.Folds == 0 {
		opinions.Dev = j.dev
	}
	return m.WithOpinions(ctx, opinions)
}

// learnConstraints returns nil if there are none.
func learnConstraints(j job, foreign bool) (c *constraint.Constraints, err error) {
	// With higher-order parts, each step of the search would cost a whole parse.
	constrained := j.kind.UniqueLabels && j.space.Kinds == 0
	switch {
	case !constrained && j.opts.StrictUD:
		return nil, errors.New("only a network with arc parts has constraints, and so can keep the rules of Universal Dependencies")
	case !constrained:
		return nil, nil
	case j.opts.Init != nil && !foreign:
		c = j.opts.Init.Stages().Constraints.Relax(j.train)
	default:
		c = constraint.Learn(j.train, !j.info.GivenTags)
	}
	if j.opts.StrictUD {
		return c.WithUD(j.train)
	}
	return c, nil
}

// jackknifed returns the training data, each sentence tagged by a tagger that did
// not learn from it. So the scorer learns from tags with the mistakes that new text will have.
func jackknifed(ctx context.Context, j job, st *model.Stages) (treebank, error) {
	tags, err := tagger.Jackknife(ctx, j.train, j.info.Seed, j.info.Threads, func(done float64) { j.reportStage("tagger", done) })
	if err != nil {
		return nil, err
	}
	sentences := j.train.clone()
	for i, s := range sentences {
		for w := range s.Words {
			st.SetTags(&s.Words[w], tags[i][w], false)
		}
	}
	return sentences, nil
}

// inheritStages is for EM that starts from a model. That model's tagger tags the words that have no tags.
func inheritStages(init *model.Model, train treebank) stages {
	st := stages{Stages: init.Stages(), sentences: train.clone()}
	for i, s := range st.sentences {
		st.sentences[i] = st.RunTagger(s, true)
	}
	return st
}
