package train

// Training the other stages around a scorer that is kept. That takes seconds
// where the scorer took hours, so splitting and lemmas can be improved alone.

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/text/segment"
)

// recipeOfParser is the recipe for options that keep a scorer.
func (o *Options) recipeOfParser(threads int) (Recipe, error) {
	fitsScorer := !reflect.DeepEqual(o.Method, scorer.Method{}) || o.Epochs != 0 || o.Roots != model.DefaultRoots || o.Folds != 0 ||
		o.Init != nil || o.Embeddings != nil || o.Answers != "" || o.Resume
	if fitsScorer {
		return Recipe{}, errors.New("the parser is kept as it is, so give no option that says how to train one")
	}
	switch {
	case !o.distils():
	case o.Teacher == nil || o.Unlabelled == nil:
		return Recipe{}, errors.New("the parser is kept as it is, so a teacher can teach only splitting; give both a teacher and unlabelled text")
	case o.Parser.Encoder() != nil:
		return Recipe{}, errors.New("the parser has an encoder of its own to help with splitting, so give it no teacher")
	case !teachesSplitting(o.Teacher):
		return Recipe{}, errors.New("no encoder helps the teacher to split, so it has nothing to teach a parser that is kept; " +
			"give a teacher with an encoder, and train that one's stages again if it is old")
	}
	if o.WordList != nil && o.Parser.Info().GivenTags {
		return Recipe{}, errNoLemmatiser
	}
	return Recipe{Kind: o.Parser.Kind(), Method: o.Parser.Info().Method, Space: o.Parser.Space(), Threads: threads}, nil
}

// distilSegmenter returns a segmenter that has learned from the teacher, and all that it alone has learned from.
func distilSegmenter(ctx context.Context, j job, st stages) (*segment.Model, []model.Dataset, error) {
	segmenter, err := st.Segmenter.Segmenter(segment.Options{MaxWords: model.MaxWords})
	if err != nil {
		return nil, nil, err
	}
	j.info.GivenTags = false // the segmenter reads none
	sample := newParagraphSample(sampleWords, j.info.Seed)
	datasets, err := readUnlabelled(ctx, j, segmenter, sample, func(*conllu.Sentence) error { return nil })
	if err != nil {
		return nil, nil, err
	}
	m, err := learnTeachersSplitting(ctx, j, st, sample)
	return m, slices.Concat(j.info.Splits, datasets), err
}

// trainAroundParser returns a model with new stages, and with the scorer, the
// labels and the temperatures of j.opts.Parser.
func trainAroundParser(ctx context.Context, j job) (*model.Model, error) {
	st, err := trainStages(ctx, j)
	if err != nil {
		return nil, err
	}
	if j.opts.distils() {
		st.Segmenter, j.info.Splits, err = distilSegmenter(ctx, j, st)
		if err != nil {
			return nil, err
		}
	}
	old, err := file.Decode(j.opts.Parser.Bytes())
	if err != nil {
		return nil, err
	}
	f := new(file.File)
	for _, name := range j.kind.SectionNames() {
		f.CopyStage(old, name)
	}
	if err := st.Save(f); err != nil {
		return nil, err
	}
	info := j.opts.Parser.Info()
	info.Licence, info.Credit, info.Splits = j.info.Licence, j.info.Credit, j.info.Splits
	info.Language = j.info.Language
	for _, set := range j.info.Train {
		if !slices.Contains(info.Train, set) {
			info.Train = append(info.Train, set)
		}
	}
	// The old scores are of other stages.
	info.Dev, info.HeldOut, info.Folds = j.info.Dev, 0, 0
	info.DevSpread = nil
	m, err := model.Assemble(f, j.space, info)
	if err != nil {
		return nil, err
	}
	return newEvaluator(ctx, j, st).rescore(ctx, m, j.space)
}
