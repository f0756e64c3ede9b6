//go:build shared

package format

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSharedDetection(t *testing.T) {
	dir := os.Getenv("ESPALIER_SHARED")
	if dir == "" {
		t.Fatal("set ESPALIER_SHARED to the folder that holds treebanks and formats")
	}
	for _, pattern := range []string{"treebanks/*/*.conll*", "formats/*/*.conll*"} {
		paths, _ := filepath.Glob(filepath.Join(dir, pattern))
		if len(paths) == 0 {
			t.Fatalf("no files match %s in %s", pattern, dir)
		}
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			text := string(data)
			got, errs := convert(t, Auto, "", text)
			if strings.Contains(path, "invalid") {
				if want, wantErrs := convert(t, CoNLLU, "", text); got != want || len(errs) != len(wantErrs) {
					t.Errorf("%s was not read as CoNLL-U", path)
				}
				continue
			}
			if got != text || errs != nil {
				t.Errorf("%s changed: %v", path, errs)
			}
			if strings.Contains(path, "treebanks") {
				asCoNLLX, _ := convert(t, Auto, CoNLLX, text)
				if back, errs := convert(t, Auto, "", asCoNLLX); back != asCoNLLX || errs != nil {
					t.Errorf("%s cannot be read back from CoNLL-X: %v", path, errs)
				}
			}
			if filepath.Ext(path) == ".conll" {
				asCoNLLU, _ := convert(t, Auto, CoNLLU, text)
				if back, _ := convert(t, Auto, CoNLLX, asCoNLLU); back != text || !strings.HasPrefix(asCoNLLU, "# sent_id = 1\n") {
					t.Errorf("%s changed on its way through CoNLL-U", path)
				}
			}
		}
	}
}
