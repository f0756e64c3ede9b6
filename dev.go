package espalier

// What training does with the dev data: scoring a model, and calibrating it.

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/segment"
)

// finish makes a model of the stages, with its scores on the dev data.
func (r *run) finish(ctx context.Context, stages *modelfile.File, space *infer.Space, info *Info) (*Model, error) {
	m, err := assemble(stages, space, info)
	if err != nil {
		return nil, err
	}
	if info.DevScores, err = r.score(ctx, m); err != nil {
		return nil, err
	}
	return assemble(stages, space, info)
}

// score returns m's scores on the dev data, for the columns that it predicts.
func (r *run) score(ctx context.Context, m *Model) (map[string]float64, error) {
	var parsed treebank
	for result, err := range m.Parse(ctx, r.dev.all(), ParseOptions{Threads: r.info.Threads}) {
		if err != nil {
			return nil, err
		}
		parsed = append(parsed, result.Sentence)
	}
	report, err := eval.Compare(ctx, flattened(r.dev.all()), parsed.all(), eval.Options{})
	if err != nil {
		return nil, err
	}
	scores := map[string]float64{"UPOS": report.UPOS.F1(), "XPOS": report.XPOS.F1(), "UFeats": report.UFeats.F1()}
	if scores["UAS"], scores["LAS"] = attachment(r.dev, parsed); r.lemmatiser != nil {
		scores["Lemmas"] = report.Lemmas.F1()
	}
	maps.Copy(scores, r.textScores)
	return scores, nil
}

// attachment returns UAS and LAS over the heads that gold has, which the
// official scorer cannot do.
func attachment(gold, parsed treebank) (uas, las float64) {
	relation := func(w *conllu.Word) string {
		name, _, _ := strings.Cut(w.Deprel, ":")
		return name
	}
	known := 0.0
	for i, s := range gold {
		for j := range s.Words {
			want, got := &s.Words[j], &parsed[i].Words[j]
			if hasHead(*want) {
				known++
			}
			if want.Head == got.Head {
				if uas++; want.Deprel == "_" || relation(want) == relation(got) {
					las++
				}
			}
		}
	}
	return uas / known, las / known
}

// scoreSegmenter returns its scores on the dev data's text. There are none if
// the scorer cannot align the two, as when a form has a control character.
func (r *run) scoreSegmenter(ctx context.Context) map[string]float64 {
	segmenter, err := r.segmenter.Segmenter(segment.Options{MaxWords: MaxWords})
	if err != nil {
		return nil
	}
	split := segmenter.Sentences(strings.NewReader(segment.Text(r.dev)), "")
	report, err := eval.Compare(ctx, flattened(r.dev.all()), flattened(split), eval.Options{})
	if err != nil {
		return nil
	}
	return map[string]float64{"Words": report.Words.F1(), "Sentences": report.Sentences.F1()}
}

// calibrate returns m with temperatures that are fitted to the dev data.
func (r *run) calibrate(ctx context.Context, m *Model) (*Model, error) {
	if len(r.info.Dev) == 0 && r.info.HeldOut == 0 {
		return m, nil // it would only learn how sure to be of its training data
	}
	space, info := m.space, m.Info()
	calibrator := infer.Calibrator{Space: &space}
	var err error
	for batch := range slices.Chunk(r.dev, 32) {
		m.scorer.Score(batch, func(i int, scores *scorer.Scores) {
			err = errors.Join(err, calibrator.Add(ctx, &scores.Problem, batch[i]))
		})
	}
	if err != nil {
		return nil, err
	}
	if space.Temperatures, err = calibrator.Fit(ctx); err != nil {
		return nil, err
	}
	stages, err := modelfile.Decode(m.file)
	if err != nil {
		return nil, err
	}
	return r.finish(ctx, stages, &space, &info)
}
