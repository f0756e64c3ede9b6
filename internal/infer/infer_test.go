package infer

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/tree"
)

func TestLossWithEqualScores(t *testing.T) {
	// Two words have two trees with one root, and three with many.
	for manyRoots, want := range map[bool]struct {
		trees float64
		grad  []float64
	}{
		false: {2, []float64{0, -1. / 2, 1. / 2, 0, 0, -1. / 2, 0, 1. / 2, 0}},
		true:  {3, []float64{0, -1. / 3, 2. / 3, 0, 0, -2. / 3, 0, 1. / 3, 0}},
	} {
		p := &tree.Problem{N: 2, Arcs: slices.Repeat([]float64{7}, 9)}
		loss, err := (&Space{ManyRoots: manyRoots}).Loss(t.Context(), new(tree.Solver), p, tree.Tree{Heads: []int{-1, 0, 1}}, nil)
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		if err != nil || !near(loss, math.Log(want.trees)) || !slices.EqualFunc(p.Arcs, want.grad, near) {
			t.Errorf("many roots %v: loss %g, gradient %v, %v", manyRoots, loss, p.Arcs, err)
		}
	}
}

func TestLabelsKeepToTheArcsTheyWereSeenOn(t *testing.T) {
	s := conllu.NewSentence("a", "b", "c", "d")
	for i, label := range []string{"top", "both", "both", "low"} {
		s.Words[i].Head, s.Words[i].Deprel = i/2, label
	}
	labels := CollectLabels([]*conllu.Sentence{s})
	if want := (Labels{{"both", true, true}, {"low", false, true}, {"top", true, false}}); !reflect.DeepEqual(labels, want) {
		t.Fatalf("got %v", labels)
	}
	no := float32(math.Inf(-1))
	for head, want := range [][]float32{{1, no, 3}, {1, 2, no}} {
		scores := []float32{1, 2, 3}
		if labels.Mask(head, scores); !slices.Equal(scores, want) {
			t.Errorf("head %d: got %v, want %v", head, scores, want)
		}
	}
	if labels.Check() != nil || labels[1:2].Check() == nil || labels[2:].Check() == nil {
		t.Error("Check must want a label for both kinds of arc")
	}
}
