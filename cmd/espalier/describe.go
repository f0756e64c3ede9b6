package main

import (
	"fmt"
	"strings"

	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
)

// allMetrics are in the official scorer's order.
var allMetrics = []string{"Sentences", "Words", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS", perplexity}

// perplexity is the one dev score that is no fraction.
const perplexity = "Perplexity"

// devScores writes those of the metrics that a model has scores for.
func devScores(scores map[string]float64, metrics ...string) string {
	var parts []string
	for _, metric := range metrics {
		if score, ok := scores[metric]; ok && metric == perplexity {
			parts = append(parts, fmt.Sprintf("perplexity %.1f", score))
		} else if ok {
			parts = append(parts, fmt.Sprintf("%s %5.2f", metric, 100*score))
		}
	}
	return strings.Join(parts, "  ")
}

func pruning(info *model.Info) string {
	return fmt.Sprintf("at %g keeps %.1f%% of dev arcs, and %.2f%% of the gold ones", info.Prune, 100*info.DevScores["KeptArcs"],
		100*info.DevScores["KeptGold"])
}

// method writes a model's method as the flags that would train it.
func method(m *scorer.Method) string {
	var flags []string
	add := func(given bool, flag string) {
		if given {
			flags = append(flags, flag)
		}
	}
	add(true, "--scorer "+m.Scorer)
	add(m.Encoder != "", "--encoder "+shellWord(m.Encoder))
	add(m.EncoderLayers != 0, fmt.Sprint("--encoder-layers ", m.EncoderLayers))
	add(m.Features != 0, fmt.Sprint("--features ", m.Features))
	add(m.GivenTags, "--tags given")
	add(m.Projective, "--projective")
	add(m.Size != "", "--size "+m.Size)
	add(m.Parts != "", "--parts "+m.Parts)
	add(m.Without != nil, "--without "+strings.Join(m.Without, ","))
	add(m.Prune != 0, fmt.Sprint("--prune ", max(0, m.Prune)))
	add(m.Learner != "", "--learner "+m.Learner)
	add(m.Start != "", "--start "+m.Start)
	add(m.Stop, "--stop")
	add(m.Optimizer != "", "--optimizer "+m.Optimizer)
	add(m.Prior != 0, fmt.Sprint("--prior ", m.Prior))
	add(m.KBest != 0, fmt.Sprint("--kbest ", m.KBest))
	add(m.HiddenLabels != 0, fmt.Sprint("--hidden-labels ", m.HiddenLabels))
	return strings.Join(flags, " ")
}

func total(sets []model.Dataset) (sentences, words int) {
	for _, set := range sets {
		sentences, words = sentences+set.Sentences, words+set.Words
	}
	return sentences, words
}

// devSource says what a model's dev scores were measured on.
func devSource(info *model.Info) string {
	if info.Folds > 0 {
		return fmt.Sprintf("each of %d folds, by a model that did not learn from it", info.Folds)
	}
	if sentences, _ := total(info.Dev); sentences > 0 {
		return count(sentences, "dev sentence")
	}
	if info.HeldOut > 0 {
		return count(info.HeldOut, "sentence") + " held out from training"
	}
	return "the training data itself, which is too small to hold any out"
}

func fileSize(m *model.Model) string { return megabytes(len(m.Bytes())) }

func megabytes(bytes int) string { return fmt.Sprintf("%.1f MB", float64(bytes)/1e6) }
