package hashed

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/espalier-nlp/espalier/internal/modelfile"
)

func TestExtendContinuesString(t *testing.T) {
	if Extend(String("do"), "n't") != String("don't") || String("ab") == String("ba") || Join(1, 2) == Join(2, 1) {
		t.Error("the hashes ignore order, or do not compose")
	}
}

// With many copies of a feature, dropping some of them barely biases the odds.
func TestDecideLearnsLogOdds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	l, shares := NewLearner(10_000, rng), []float64{0.1, 0.5, 0.8}
	features := func(kind int) (f []uint64) {
		for range 16 {
			f = append(f, uint64(kind))
		}
		return f
	}
	for i := range 60_000 {
		l.Decide(features(i%3), rng.Float64() < shares[i%3])
	}
	f := new(modelfile.File)
	l.Save(f, "table")
	table, err := Load(f, "table")
	if err != nil {
		t.Fatal(err)
	}
	for kind, want := range shares {
		if got := 1 / (1 + math.Exp(-float64(table.Score(features(kind))))); math.Abs(got-want) > 0.07 {
			t.Errorf("a share of %v was learned as %v", want, got)
		}
	}
}

func TestLoadRefusesAnOddSize(t *testing.T) {
	f := &modelfile.File{Tensors: []modelfile.Tensor{{Name: "table", Type: modelfile.Float16, Shape: []int{3}, Data: make([]byte, 6)}}}
	if _, err := Load(f, "table"); err == nil {
		t.Error("it was accepted")
	}
}
