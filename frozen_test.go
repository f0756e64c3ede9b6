package espalier_test

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
)

var freeze = flag.Bool("freeze", false, "write the expected output of each model in testdata that has none yet")

// probabilityRounding is how far the float kernels of two processors may move a probability.
const probabilityRounding = 2e-4

// forEachFrozenModel gives check each model in testdata, and its path without the extension.
// An earlier build wrote these models and their outputs. If a check fails, mend
// the code: a released model is never made again.
func forEachFrozenModel(t *testing.T, check func(t *testing.T, m *espalier.Model, stem string)) {
	paths, err := filepath.Glob("testdata/*.model")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %v, %v", paths, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			if strings.Contains(path, "transformer") {
				t.Setenv("ESPALIER_ENCODER", writeEncoder(t, 1))
			}
			m, err := espalier.Load(path)
			must(t, err)
			check(t, m, strings.TrimSuffix(path, ".model"))
		})
	}
}

// frozenOutput returns the file at path. With -freeze, a missing one is first written from got.
func frozenOutput(t *testing.T, path, got string) string {
	if _, err := os.Stat(path); *freeze && errors.Is(err, fs.ErrNotExist) {
		must(t, os.WriteFile(path, []byte(got), 0o600))
	}
	return readFile(t, path)
}

func TestFrozenModelsParseAsTheyDid(t *testing.T) {
	forEachFrozenModel(t, func(t *testing.T, m *espalier.Model, stem string) {
		got := write(t, m.ParseText(t.Context(), readFile(t, "testdata/frozen.txt"), espalier.ParseOptions{}))
		if got != frozenOutput(t, stem+".conllu", got) {
			t.Errorf("the model now gives\n%s", got)
		}
	})
}

// folds.txt spells the models' words in ways that are folded. A change to a fold,
// a feature or a temperature moves the probabilities even where it leaves the tree.
func TestFrozenModelsGiveTheProbabilitiesThatTheyDid(t *testing.T) {
	text := readFile(t, "testdata/frozen.txt") + "\n" + readFile(t, "testdata/folds.txt")
	forEachFrozenModel(t, func(t *testing.T, m *espalier.Model, stem string) {
		var table strings.Builder
		opts := espalier.ParseOptions{Confidence: true}
		if opts.Check(m) != nil {
			opts.Projectivity = espalier.Projective // higher-order parts have probabilities only so
		}
		for result, err := range m.ParseText(t.Context(), text, opts) {
			must(t, err)
			for i, w := range result.Words {
				arc := result.Confidence.Arcs[i]
				fmt.Fprintf(&table, "%d %q %q %s %s %s\t%.6f\t%.6f\n", w.ID, w.Form, w.Lemma, w.UPOS, w.XPOS, w.Feats, arc.HeadProb,
					arc.ArcProb)
			}
			fmt.Fprintf(&table, "tree\t%.6f\n", result.Confidence.LogProb/float64(len(result.Words)))
		}
		got := strings.Split(table.String(), "\n")
		want := strings.Split(frozenOutput(t, stem+".probabilities", table.String()), "\n")
		if len(got) != len(want) {
			t.Fatalf("the model now gives\n%s", table.String())
		}
		for i := range want {
			if !sameToRounding(got[i], want[i]) {
				t.Errorf("line %d is now\n%s\nand was\n%s", i+1, got[i], want[i])
			}
		}
	})
}

// sameToRounding compares two tab-separated rows, each of a name and then numbers.
func sameToRounding(got, want string) bool {
	gotFields, wantFields := strings.Split(got, "\t"), strings.Split(want, "\t")
	if len(gotFields) != len(wantFields) || gotFields[0] != wantFields[0] {
		return false
	}
	for i := 1; i < len(wantFields); i++ {
		a, errA := strconv.ParseFloat(gotFields[i], 64)
		b, errB := strconv.ParseFloat(wantFields[i], 64)
		if errA != nil || errB != nil || !(math.Abs(a-b) <= probabilityRounding) {
			return false
		}
	}
	return true
}
