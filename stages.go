package espalier

import (
	"context"

	"github.com/espalier-nlp/espalier/internal/lemma"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/segment"
)

// wordStages are the stages on either side of the scorer. They take seconds to
// train, and so are finished before its first epoch.
type wordStages struct {
	segmenter  *segment.Model
	lemmatiser *lemma.Model // nil if the treebank has no lemmas
}

func trainWordStages(ctx context.Context, train treebank, opts TrainOptions) (w wordStages, err error) {
	if w.segmenter, err = segment.Train(ctx, train, opts.Abbreviations, opts.Seed); err != nil {
		return w, err
	}
	w.lemmatiser, err = lemma.Train(ctx, train, opts.Seed)
	return w, err
}

func (w *wordStages) save(f *modelfile.File) error {
	if w.lemmatiser != nil {
		if err := w.lemmatiser.Save(f); err != nil {
			return err
		}
	}
	return w.segmenter.Save(f)
}

func (w *wordStages) load(f *modelfile.File) (err error) {
	if f.Has(lemma.Name) {
		if w.lemmatiser, err = lemma.Load(f); err != nil {
			return err
		}
	}
	w.segmenter, err = segment.Load(f)
	return err
}
