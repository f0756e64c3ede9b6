package espalier

import (
	"context"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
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

// scoreSegmenter returns its scores on dev's text. There are none if the
// scorer cannot align that with dev, as when a form has a control character.
func (w *wordStages) scoreSegmenter(ctx context.Context, dev treebank) map[string]float64 {
	segmenter, err := w.segmenter.Segmenter(segment.Options{MaxWords: MaxWords})
	if err != nil {
		return nil
	}
	// The scorer wants trees, and any will do.
	flatTrees := func(yield func(*conllu.Sentence, error) bool) {
		for s, err := range segmenter.Sentences(strings.NewReader(segment.Text(dev)), "") {
			for i := 0; err == nil && i < len(s.Words); i++ {
				s.Words[i].Head = min(i, 1)
			}
			if !yield(s, err) {
				return
			}
		}
	}
	report, err := eval.Compare(ctx, dev.all(), flatTrees, eval.Options{})
	if err != nil {
		return nil
	}
	return map[string]float64{"Words": report.Words.F1(), "Sentences": report.Sentences.F1()}
}
