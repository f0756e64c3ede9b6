package espalier_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
)

// Each model in testdata was written by an earlier build, and must go on
// parsing frozen.txt into the file beside it. If this fails, mend the code: a
// released model is never made again.
func TestFrozenModelsParseAsTheyDid(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.model")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %v, %v", paths, err)
	}
	for _, path := range paths {
		m, err := espalier.Load(path)
		must(t, err)
		got := write(t, m.ParseText(t.Context(), readFile(t, "testdata/frozen.txt"), espalier.ParseOptions{}))
		if got != readFile(t, strings.TrimSuffix(path, ".model")+".conllu") {
			t.Errorf("%s now gives\n%s", path, got)
		}
	}
}
