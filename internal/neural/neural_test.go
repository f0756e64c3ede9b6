package neural

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/tree"
)

func toySentences(t *testing.T) []*conllu.Sentence {
	t.Helper()
	f, err := os.Open("../../testdata/toy.conllu")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var sentences []*conllu.Sentence
	for s, err := range conllu.NewReader(f, f.Name()).All() {
		if err != nil {
			t.Fatal(err)
		}
		sentences = append(sentences, s)
	}
	return sentences
}

func tinyTrainer(t *testing.T, edit func(*conllu.Sentence), threads int) *Trainer {
	t.Helper()
	sentences := toySentences(t)
	manyRoots := false
	for _, s := range sentences {
		edit(s)
		manyRoots = manyRoots || len(s.Children(0)) > 1
	}
	r := recipeFor(100)
	// No two widths alike, so that one used for another shows.
	r.shape = shape{Embedding: 48, Hidden: 16, Layers: 3, Arc: 32, Label: 16, Distance: 2}
	space := &infer.Space{Labels: infer.CollectLabels(sentences), ManyRoots: manyRoots}
	return newTrainer(sentences, space, Options{Threads: threads}, r)
}

func trainedFile(t *testing.T) (*modelfile.File, infer.Labels) {
	t.Helper()
	trainer := tinyTrainer(t, func(*conllu.Sentence) {}, 1)
	for range 5 {
		if _, err := trainer.Epoch(t.Context(), func(float64) {}); err != nil {
			t.Fatal(err)
		}
	}
	f := new(modelfile.File)
	if err := trainer.Save(f); err != nil {
		t.Fatal(err)
	}
	return f, trainer.space.Labels
}

// allScores writes out every score of every sentence, to the last bit.
func allScores(t *testing.T, s *Scorer, batch []*conllu.Sentence) []string {
	out := make([]string, len(batch))
	s.Score(batch, func(i int, scores *scorer.Scores) {
		p := &scores.Problem
		out[i] = fmt.Sprint(p.Arcs, scores.Tags)
		logp := make([]float64, p.NumLabels)
		for h := range p.N {
			p.Labels(h, p.N, logp)
			out[i] += fmt.Sprint(logp)
			total := 0.0
			for j, label := range s.net.labels {
				total += math.Exp(logp[j])
				if allowed := (label.Name == "root") == (h == 0); allowed == math.IsInf(logp[j], -1) {
					t.Errorf("label %s from head %d has log-probability %g", label.Name, h, logp[j])
				}
			}
			if math.Abs(total-1) > 1e-5 {
				t.Errorf("label probabilities sum to %g", total)
			}
		}
	})
	return out
}

func TestScoresDoNotDependOnTheBatch(t *testing.T) {
	s, err := Load(trainedFile(t))
	if err != nil {
		t.Fatal(err)
	}
	batch := append(toySentences(t), conllu.NewSentence("cats"), conllu.NewSentence(strings.Fields(strings.Repeat("the zib sees ", 12))...))
	together := allScores(t, s, batch)
	for i := range batch {
		if alone := allScores(t, s, batch[i:i+1])[0]; alone == "" || alone != together[i] {
			t.Errorf("sentence %d scores differently alone", i)
		}
	}
}

func TestLoadRefusesAnInconsistentFile(t *testing.T) {
	edit := func(old, replacement string) func(*modelfile.File) {
		return func(f *modelfile.File) {
			f.Sections[Name] = []byte(strings.Replace(string(f.Sections[Name]), old, replacement, 1))
		}
	}
	for want, damage := range map[string]func(*modelfile.File){
		"no tensor":                func(f *modelfile.File) { f.Tensors = f.Tensors[:3] },
		"no section":               func(f *modelfile.File) { f.Sections = nil },
		"impossible layer width":   edit(`"hidden":16`, `"hidden":-16`),
		"impossible network shape": edit(`"layers":3`, `"layers":3000000000`),
		"encoder.0.input.weight":   edit(`"hidden":16`, `"hidden":16384`),
		"neural.embeddings":        edit(`cats\n`, ``),
		"tags is empty":            edit(`"tags"`, `"other"`),
	} {
		f, labels := trainedFile(t)
		damage(f)
		if _, err := Load(f, labels); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

// Features are part of the model format.
func TestFeatures(t *testing.T) {
	for form, want := range map[string]string{
		"McCoy's":    "XxXxx'x mccoy's m s mc 's mcc y's mcco oy's mccoy coy's",
		"E\u0301te":  "Xxx éte é e ét te éte éte",
		"1\u00a0000": "9 99 1 000 1 0 1  00 1 0 000 1 00  000 1 000 1 000",
		"中’":         "a' 中' 中 ' 中' 中'",
	} {
		var got []string
		eachFeature(form, func(_ featureKind, text string) { got = append(got, text) })
		if strings.Join(got, " ") != want {
			t.Errorf("features of %q are %q, want %q", form, got, want)
		}
	}
}

func TestBundlesScoreTheSumOfTheirFeatures(t *testing.T) {
	tags := &tagset{UPOS: []string{"X"}, XPOS: []string{"_"}, Feats: []string{"A=1", "A=1|B=1", "A=1|B=1|C=1", "A=1|C=1", "B=1", "_"}}
	tags.index()
	_, _, got := tags.split([]float32{0, 0, 1, 10, 100, 1000}, tags.scratch(new(arena)))
	if want := []float32{1, 11, 111, 101, 10, 1000}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAugmentationLeavesATree(t *testing.T) {
	a, rng := augmentation{unstopped: 1, upper: 1}, rand.New(rand.NewPCG(1, 2))
	for want, heads := range map[int][]int{2: {0, 1, 1}, 3: {0, 3, 1}, 1: {0}} {
		n := len(heads)
		e := &example{tags: make([]goldTags, n), gold: tree.Tree{Heads: append([]int{-1}, heads...), Labels: make([]int, n+1)}, stopped: true}
		e.upper = slices.Repeat([][]int32{{7}}, n)
		if got := a.apply(e, rng); len(got.gold.Heads) != want+1 || len(got.features) != want || got.features[0][0] != 7 || len(e.tags) != n {
			t.Errorf("%v became %+v", heads, got)
		}
	}
}
