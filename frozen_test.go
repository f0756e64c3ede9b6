package espalier_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
)

// Each model in testdata was written by an earlier build, and must go on
// parsing the file beside it as it did then. If this fails, mend the code: a
// released model is never made again.
func TestFrozenModelsParseAsTheyDid(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.model")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %v, %v", paths, err)
	}
	for _, path := range paths {
		m, err := espalier.Load(path)
		must(t, err)
		want := readFile(t, strings.TrimSuffix(path, ".model")+".conllu")
		if got := parse(t, m, want, 0); got != want {
			t.Errorf("%s now gives\n%s", path, got)
		}
	}
}
