//go:build shared

// These tests hold the command to the official tools, udeval and udvalidate,
// which must be on PATH. ESPALIER_SHARED names the reference data.

package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

func shared(t *testing.T, pattern string) []string {
	t.Helper()
	dir := os.Getenv("ESPALIER_SHARED")
	paths, _ := filepath.Glob(filepath.Join(dir, pattern))
	if dir == "" || len(paths) == 0 {
		t.Fatalf("nothing matches %s; set ESPALIER_SHARED to the folder that holds treebanks and formats", pattern)
	}
	return paths
}

func output(t *testing.T, name string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

func parsed(t *testing.T, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "parsed.conllu")
	output(t, "espalier", append([]string{"parse", "-o", path}, args...)...)
	return path
}

func validate(t *testing.T, path string) {
	t.Helper()
	output(t, "udvalidate", "--lang", "ud", "--level", "2", path)
}

// score checks eval against udeval, and returns LAS.
func score(t *testing.T, gold, system string) float64 {
	t.Helper()
	want := output(t, "udeval", "-v", "--no-enhanced", "--multiple-roots-okay", gold, system)
	if got := output(t, "espalier", "eval", gold, system); !strings.Contains(want, "BLEX") || !strings.HasPrefix(got, want) {
		t.Errorf("eval prints\n%sand udeval\n%s", got, want)
	}
	var scores map[string]struct{ F1 float64 }
	must(t, json.Unmarshal([]byte(output(t, "espalier", "eval", "--json", gold, system)), &scores))
	return scores["LAS"].F1
}

func TestSharedOfficialExample(t *testing.T) {
	score(t, shared(t, "formats/eval/*-gold.conllu")[0], shared(t, "formats/eval/*-udpipe-*.conllu")[0])
}

func TestSharedEnglish(t *testing.T) {
	gold := shared(t, "treebanks/en_ewt-2.16/dev.conllu")[0]
	system := parsed(t, gold)
	validate(t, system)
	model, err := builtInModels.Load("")
	must(t, err)
	// Another processor may round a few close calls the other way.
	if las, stored := score(t, gold, system), model.Info().DevScores["LAS"]; las < stored-0.001 || las > stored+0.001 {
		t.Errorf("dev LAS is %.4f, and the model says %.4f", las, stored)
	}
}

func TestSharedLanguagesScoreWhatTheCatalogueSays(t *testing.T) {
	for _, b := range languageModels {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			treebank, _, _ := strings.Cut(strings.TrimPrefix(b.Data, "UD 2.16 "), ",")
			gold := shared(t, "languages/"+treebank+"/test.conllu")[0]
			system := parsed(t, "-m", b.Language, saved(t, output(t, "espalier", "convert", "--output", "text", gold)))
			validate(t, system)
			if las := 100 * score(t, gold, system); math.Abs(las-b.LAS) > 0.15 {
				t.Errorf("test LAS is %.2f, and the catalogue says %.1f", las, b.LAS)
			}
		})
	}
}

func TestSharedAlternativesAreValid(t *testing.T) {
	text := saved(t, "I don't know. He saw a man with a telescope.\n\nGo!")
	validate(t, parsed(t, "--confidence", "--kbest", "4", text))
	validate(t, parsed(t, "--samples", "4", "--projective", text))
	validate(t, parsed(t, "--confidence", "--decode", "mbr", shared(t, "treebanks/en_ewt-2.16/dev.conllu")[0]))
}

func TestSharedValidFilesStayValid(t *testing.T) {
	for _, path := range shared(t, "formats/valid/*.conllu") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			validate(t, parsed(t, path))
		})
	}
}

func TestSharedOutputFromTokensIsValid(t *testing.T) {
	tokens := "_\n# _ # =\nWe\u00a0left \u2028 😀 .\n" + strings.Repeat("on and ", 500) + "\n"
	english, chinese := shared(t, "treebanks/en_ewt/dev.conllu")[0], shared(t, "treebanks/zh_gsd/dev.conllu")[0]
	for s, err := range new(opener).readTreebanks(english, chinese) {
		must(t, err)
		for _, w := range s.Words {
			tokens += w.Form + " "
		}
		tokens += "\n"
	}
	validate(t, parsed(t, "--input", "tokens", saved(t, tokens)))
}

func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestSharedOutputFromRawTextIsValid(t *testing.T) {
	prose := shared(t, "treebanks/en_ewt-2.16/dev.txt")[0]
	var files []string
	var records strings.Builder
	for i, text := range []string{
		"Go home.\u2028Then rest.", "We\u00a0left", "\ufeff Birds sing.", " \n", "Buy\tmilk\nnow.\r\n\r\n_ # a|b\\", "😀 I don't",
	} {
		files = append(files, saved(t, text))
		must(t, json.NewEncoder(&records).Encode(map[string]any{"id": i, "text": text}))
	}
	validate(t, parsed(t, append([]string{"--ranges", prose}, files...)...))
	validate(t, parsed(t, append([]string{"--input", "lines"}, files...)...))
	validate(t, parsed(t, "--output", "conllu", saved(t, records.String())))

	direct, err := os.ReadFile(parsed(t, prose))
	must(t, err)
	viaJSON := saved(t, output(t, "espalier", "convert", "--output", "conllu", parsed(t, "--output", "jsonl", prose)))
	if validate(t, viaJSON); score(t, saved(t, string(direct)), viaJSON) != 1 {
		t.Error("the trees changed on their way through JSON")
	}
}

func TestSharedTreebanksSurviveConversion(t *testing.T) {
	for _, name := range []string{"fr_sequoia", "zh_gsd", "vi_vtb", "cs_cltt"} {
		gold := shared(t, "treebanks/"+name+"/dev.conllu")[0]
		records := saved(t, output(t, "espalier", "convert", "--output", "jsonl", gold))
		back := saved(t, output(t, "espalier", "convert", "--output", "conllu", records))
		if score(t, gold, back) != 1 {
			t.Errorf("%s changed on its way through JSON", name)
		}
		blocks := output(t, "espalier", "convert", "--output", "mst", gold)
		if output(t, "espalier", "convert", saved(t, blocks)) != blocks {
			t.Errorf("%s as MST does not read back", name)
		}
	}
}

// A few epochs on a dev file are enough to show that real data, however odd, is learned.
func TestSharedOddTreebanksTrain(t *testing.T) {
	for _, name := range []string{"ar_padt", "cs_cltt", "da_cdt", "vi_vtb"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			gold, model := shared(t, "treebanks/"+name+"/dev.conll*")[0], filepath.Join(t.TempDir(), "model")
			output(t, "espalier", "train", "--train", gold, "--epochs", "6", "--threads", "1", "-o", model)
			system := parsed(t, "-m", model, gold)
			if las := score(t, gold, system); las < 0.3 {
				t.Errorf("LAS on the training data is only %.2f", las)
			}
			manyRoots := false
			new(opener).readTreebankFile(system, false, func(s *conllu.Sentence, err error) bool {
				must(t, err)
				manyRoots = manyRoots || len(s.Children(0)) > 1
				return true
			})
			if want := strings.Contains(output(t, "espalier", "info", model), " many\n"); manyRoots && !want {
				t.Error("a model with one root gave several")
			}
		})
	}
}
